/* Works out a suite's `include`, `step` and `for` lines (docs/writing-cases.md). */
#ifndef FERRY_FUZZ_SUITE_EXPAND_H
#define FERRY_FUZZ_SUITE_EXPAND_H

#include "fuzz/trace/text.h"

/* Takes one of the lines that result. False once it has appended a cause to `error`. */
typedef bool (*expanded_line_taker)(void *context, const char *line, text *error);

/* False once it has appended the file, the line and the cause to `error`. */
bool expand_file(const char *path, expanded_line_taker take, void *context, text *error);

#endif
