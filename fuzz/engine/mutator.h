/* Changes fuzzer inputs a whole operation at a time. The arguments are libFuzzer's. */
#ifndef FERRY_FUZZ_ENGINE_MUTATOR_H
#define FERRY_FUZZ_ENGINE_MUTATOR_H

#include "fuzz/engine/subject.h"

#ifdef __cplusplus
extern "C" {
#endif

size_t mutate_input(const subject *tested, uint8_t *bytes, size_t size, size_t max_size,
                    unsigned seed);
/* The start of the first input, then the end of the second. */
size_t splice_inputs(const subject *tested, const uint8_t *first, size_t first_size,
                     const uint8_t *second, size_t second_size, uint8_t *out, size_t max_size,
                     unsigned seed);

#ifdef __cplusplus
}
#endif

#endif
