/* A libFuzzer target for the saved states of every device. */
#include "fuzz/devices/hooks.h"
#include "fuzz/replay/ensemble.h"
#include "fuzz/targets/mutator_hooks.h"
#include "fuzz/targets/split_mutator.h"

#include <string.h>

/* A clock, where a state has one, comes soon after the header. */
enum { FIRST_CLOCK_PLACE = 10, CLOCK_PLACES = 3 };
enum { DAMAGE_STEPS = 9 };

static uint8_t reached[SPLIT_MAX_DATA];
static size_t reached_size;
static unsigned damage_seed;

static unsigned next_random(void) {
    damage_seed = damage_seed * 1103515245U + 12345U;
    return damage_seed >> 16;
}

/* The states worth testing are damaged ones that still load, and most random changes are refused.
 * So this makes many changes, and keeps those that the device takes. */
static void keep_last_state(const ferry_device *device, void *self, saved_state state) {
    if (!self || state.size > sizeof reached) {
        return;
    }
    memcpy(reached, state.bytes, reached_size = state.size);
    for (unsigned left = (1U << next_random() % DAMAGE_STEPS) - 1; left != 0; left--) {
        uint8_t *byte = &reached[next_random() % reached_size];
        uint8_t before = *byte;
        *byte = next_random() % 4 == 0 ? UINT8_MAX : (uint8_t)(next_random() % 256 >> left % 8);
        if (device->load(self, reached, reached_size)) {
            *byte = before;
        }
    }
}

/* Chance would never make a valid state, so an input can start from the state that it ended in. */
static void adopt_last_state(split_input *parts, unsigned seed) {
    reached_size = 0;
    damage_seed = seed;
    ensemble_watcher = keep_last_state;
    replay_state_input(parts);
    ensemble_watcher = NULL;
    parts->data = reached;
    parts->data_size = reached_size;
}

size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t max_size, unsigned seed) {
    split_input parts = input_split(bytes, size);
    unsigned choice = seed % 32;
    seed /= 32;
    split_change change = choice < 10   ? CHANGE_RECORDS
                          : choice < 12 ? CHANGE_DATA_AND_SIZE
                                        : CHANGE_DATA_IN_PLACE;
    if (choice == 0 || parts.records_size == 0) {
        parts = (split_input){(uint8_t)(seed % DEVICE_COUNT), 0, bytes, 0, bytes, 0};
        change = CHANGE_RECORDS;
    } else if (choice >= 22 || parts.data_size == 0) {
        adopt_last_state(&parts, seed);
        parts.clock_at = (uint8_t)(FIRST_CLOCK_PLACE + seed % CLOCK_PLACES);
        change = CHANGE_NOTHING;
    }
    return mutate_split_input(subject_of(split_input_device(&parts)), parts, change, bytes,
                              max_size, seed);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    split_input parts = input_split(bytes, size);
    replay_state_input(&parts);
    return 0;
}
