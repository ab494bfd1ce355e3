/* A rule suite's cases as vectors. */
#ifndef FERRY_FUZZ_VECTORS_FROM_SUITE_H
#define FERRY_FUZZ_VECTORS_FROM_SUITE_H

#include "fuzz/suite/suite.h"
#include "fuzz/vectors/vector.h"

/* Adds each case to the list of its group. False once it has appended the cause to `error`. */
bool vectors_from_suite(const subject *tested, const suite *s, vector_list *groups, text *error);

#endif
