/* Saving and loading, with checks of what ferry/device.h says about them. */
#ifndef FERRY_FUZZ_REPLAY_SAVED_STATE_H
#define FERRY_FUZZ_REPLAY_SAVED_STATE_H

#include "ferry/device.h"

typedef struct saved_state {
    uint8_t *bytes;
    size_t size;
} saved_state;

/* The caller frees `bytes`. */
saved_state state_of(const ferry_device *code, const void *self);
/* Of a state that has loaded. One in an older format is saved again as other bytes. */
bool has_newest_format(const ferry_device *code, const void *self, const uint8_t *bytes);

/* If the state is refused, the instance must not have changed by a byte. */
ferry_error load_with_checks(const ferry_device *code, void *self, const uint8_t *bytes,
                             size_t size);

#endif
