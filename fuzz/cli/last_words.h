/* Why a child process ended, from what it left on its standard error. */
#ifndef FERRY_FUZZ_CLI_LAST_WORDS_H
#define FERRY_FUZZ_CLI_LAST_WORDS_H

#include "fuzz/trace/text.h"

#include <stdio.h>

/* Appends one line: the text of any panic, exception or assertion, and any sanitizer's summary. */
void last_words(FILE *log, text *out);

#endif
