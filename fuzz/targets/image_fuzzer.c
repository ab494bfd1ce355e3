/* A libFuzzer target for the images of DS cards. */
#include "fuzz/replay/image.h"
#include "fuzz/targets/mutator_hooks.h"
#include "fuzz/targets/split_mutator.h"

/* A header, and the start of the secure area. */
static const uint8_t blank[0x210];

size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t max_size, unsigned seed) {
    static const split_change changes[] = {CHANGE_RECORDS, CHANGE_RECORDS, CHANGE_DATA_IN_PLACE,
                                           CHANGE_DATA_IN_PLACE, CHANGE_DATA_AND_SIZE};
    split_input parts = input_split(bytes, size);
    if (parts.data_size == 0) {
        parts.data = blank;
        parts.data_size = sizeof blank;
    }
    return mutate_split_input(image_subject(), parts, changes[seed % FERRY_COUNT(changes)], bytes,
                              max_size, seed / FERRY_COUNT(changes));
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    split_input parts = input_split(bytes, size);
    replay_image_input(&parts);
    return 0;
}
