/* Why a child process ended, from what it left on its standard error. */
#ifndef FERRY_FUZZ_CLI_LAST_WORDS_H
#define FERRY_FUZZ_CLI_LAST_WORDS_H

#include "fuzz/cli/child.h"
#include "fuzz/trace/text.h"

/* Appends one line: the text of any panic, exception or assertion, and any sanitizer's summary. */
void last_words(const child *ended, text *out);

#endif
