/* Distils a corpus: a few of its inputs, chosen for what they add to the rule suite. */
#ifndef FERRY_FUZZ_VECTORS_FROM_CORPUS_H
#define FERRY_FUZZ_VECTORS_FROM_CORPUS_H

#include "fuzz/engine/record.h"
#include "fuzz/vectors/vector.h"

typedef struct corpus_input {
    const char *name;
    record *records;
    size_t count;
} corpus_input;

/* `settled` is from the suite. */
void vectors_from_corpus(const subject *tested, const vector_list *settled,
                         const corpus_input *inputs, size_t input_count, vector_list *out);

#endif
