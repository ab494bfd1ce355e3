/* Which states load is part of the frozen format, and no oracle knows it. So a device's
 * states.trace leaves some typical states, and states.limits pins their bytes, and for each byte
 * the values with which the state still loads. */
#ifndef FERRY_FUZZ_REPLAY_LIMITS_H
#define FERRY_FUZZ_REPLAY_LIMITS_H

#include "fuzz/replay/saved_state.h"
#include "fuzz/trace/text.h"

/* Appends the lines for one state. It leaves `self` with any of the states that it tried. */
void limits_describe(text *out, const ferry_device *device, void *self, saved_state state);

#endif
