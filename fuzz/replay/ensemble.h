/* Several instances of a device that pass for one, and must agree on every answer:
 *
 * - the leader, which is ferry's device as it stands;
 * - a twin, which every so often is saved, wiped and loaded again;
 * - the variants that the device's hooks add.
 *
 * So one run of the oracle, which is the slow part, judges them all. With more than 1 MiB of memory
 * the leader plays alone. One ensemble is alive at a time. */
#ifndef FERRY_FUZZ_REPLAY_ENSEMBLE_H
#define FERRY_FUZZ_REPLAY_ENSEMBLE_H

#include "fuzz/replay/saved_state.h"

/* Bytes to load as a saved state, straight after power-on and again at the end. */
typedef struct offered_state {
    const uint8_t *bytes;
    size_t size;
    ferry_time epoch; /* added to every time, so that a late clock still moves */
} offered_state;

/* The description through which to start the next ensemble. `offered` may be NULL. */
const ferry_device *ensemble_of(const ferry_device *device, const offered_state *offered);

/* If set, hears of each state that the leader saves. `self` is the leader if this is its last
 * state, and may then be changed; otherwise it is NULL. */
extern void (*ensemble_watcher)(const ferry_device *device, void *self, saved_state state);

#endif
