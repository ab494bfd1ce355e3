#include "fuzz/targets/mutator_hooks.h"

#include "fuzz/engine/mutator.h"

const subject *mutated_subject;
bool has_mutated;

size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t max_size, unsigned seed) {
    has_mutated = true;
    return mutate_input(mutated_subject, bytes, size, max_size, seed);
}

size_t LLVMFuzzerCustomCrossOver(const uint8_t *first, size_t first_size, const uint8_t *second,
                                 size_t second_size, uint8_t *out, size_t max_size, unsigned seed) {
    /* libFuzzer would splice half of the time, and picks again when this declines. */
    if (seed % 8 != 0) {
        return 0;
    }
    has_mutated = true;
    return splice_inputs(mutated_subject, first, first_size, second, second_size, out, max_size,
                         seed);
}
