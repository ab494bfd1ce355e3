/* A libFuzzer target for the configs and arguments that a host passes. */
#include "fuzz/devices/hooks.h"
#include "fuzz/replay/host.h"
#include "fuzz/targets/mutator_hooks.h"
#include "fuzz/targets/split_mutator.h"

/* A default config, and a few calls. */
static const uint8_t blank[48];

size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t max_size, unsigned seed) {
    split_input parts = input_split(bytes, size);
    unsigned choice = seed % 32;
    seed /= 32;
    split_change change = choice < 5    ? CHANGE_RECORDS
                          : choice < 14 ? CHANGE_DATA_AND_SIZE
                                        : CHANGE_DATA_IN_PLACE;
    if (choice == 0 || parts.records_size == 0) {
        uint8_t device = (uint8_t)(seed % DEVICE_COUNT);
        parts = (split_input){device, 0, blank, sizeof blank, blank, 0};
        change = CHANGE_RECORDS;
    }
    return mutate_split_input(subject_of(split_input_device(&parts)), parts, change, bytes,
                              max_size, seed);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    split_input parts = input_split(bytes, size);
    replay_host_input(&parts);
    return 0;
}
