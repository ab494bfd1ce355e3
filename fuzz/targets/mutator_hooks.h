/* Gives libFuzzer the mutator that works on whole operations. */
#ifndef FERRY_FUZZ_TARGETS_MUTATOR_HOOKS_H
#define FERRY_FUZZ_TARGETS_MUTATOR_HOOKS_H

#include "fuzz/engine/subject.h"

/* Set before libFuzzer starts. */
extern const subject *mutated_subject;
/* False while libFuzzer is still running the inputs that it started from. */
extern bool has_mutated;

/* libFuzzer has no header for these. */
int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t max_size, unsigned seed);
size_t LLVMFuzzerCustomCrossOver(const uint8_t *first, size_t first_size, const uint8_t *second,
                                 size_t second_size, uint8_t *out, size_t max_size, unsigned seed);

#endif
