/* Writes vectors as one JSON file, in the format that corpus/vectors.md gives. */
#ifndef FERRY_FUZZ_VECTORS_FILE_H
#define FERRY_FUZZ_VECTORS_FILE_H

#include "fuzz/suite/suite.h"
#include "fuzz/vectors/vector.h"

/* It goes up only for a change that an older runner would misread. */
#define VECTORS_VERSION 1

void vectors_print(text *out, const subject *tested, const suite *s, const vector_list *list);

#endif
