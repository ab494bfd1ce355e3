/* Sums up the verdicts as a code (fuzz/rom/code_format.h). */
#ifndef FERRY_FUZZ_ROM_GUEST_SUITE_CODE_H
#define FERRY_FUZZ_ROM_GUEST_SUITE_CODE_H

#include "fuzz/rom/code_format.h"

/* In groups of five, with a space between them. */
enum { CODE_GROUP = 5, CODE_SIZE = CODE_MOST_SYMBOLS / CODE_GROUP * (CODE_GROUP + 1) + 1 };

void code_print(char *at);

#endif
