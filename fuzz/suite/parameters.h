/* The values that a suite's steps and loops give to names, and `{NAME+4}` in its lines. */
#ifndef FERRY_FUZZ_SUITE_PARAMETERS_H
#define FERRY_FUZZ_SUITE_PARAMETERS_H

#include "fuzz/trace/words.h"

typedef struct parameter {
    word name;
    word value;
    const struct parameter *outer; /* or NULL */
} parameter;

/* Appends `line` with every pair of braces worked out. False once it has appended to `error`. */
bool parameters_fill(const parameter *innermost, const char *line, text *out, text *error);

#endif
