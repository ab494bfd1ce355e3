/* Changes the inputs that hold some data and then records (fuzz/replay/inputs.h). */
#ifndef FERRY_FUZZ_TARGETS_SPLIT_MUTATOR_H
#define FERRY_FUZZ_TARGETS_SPLIT_MUTATOR_H

#include "fuzz/replay/inputs.h"

typedef enum split_change {
    CHANGE_RECORDS,
    CHANGE_DATA_IN_PLACE,
    CHANGE_DATA_AND_SIZE,
    CHANGE_NOTHING
} split_change;

/* Writes the changed input to `bytes`, in which the parts may lie. Returns 0 if it does not fit. */
size_t mutate_split_input(const subject *tested, split_input parts, split_change change,
                          uint8_t *bytes, size_t max_size, unsigned seed);

#endif
