/* A device's JSON test vectors (docs/vectors.md). */
#ifndef FERRY_FUZZ_VECTORS_VECTORS_H
#define FERRY_FUZZ_VECTORS_VECTORS_H

#include "fuzz/suite/suite.h"
#include "fuzz/vectors/from_corpus.h"

typedef struct vector_file {
    const char *name; /* without a folder or a suffix */
    size_t test_count;
    text body; /* the caller frees it */
} vector_file;

/* Fills GROUP_COUNT files. False once it has appended the cause to `error`. */
bool vectors_make(const subject *tested, const suite *s, const corpus_input *inputs,
                  size_t input_count, vector_file *files, text *error);

#endif
