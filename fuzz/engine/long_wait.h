/* Takes a plugin's device through a long wait. One that works through every cycle would seem to
 * hang in a single call, so the wait is cut into slices, which grow while they are quick. */
#ifndef FERRY_FUZZ_ENGINE_LONG_WAIT_H
#define FERRY_FUZZ_ENGINE_LONG_WAIT_H

#include "fuzz/engine/instance.h"

/* Advances the device from the latest time that it was given, and leaves the last slice before
 * `until` for the next call to catch up. Adds the time that slow slices took to `*seconds`. Gives
 * up, and returns false, once that is bound to pass `most_seconds`. */
bool wait_in_slices(instance *in, ferry_time until, double *seconds, double most_seconds);

#endif
