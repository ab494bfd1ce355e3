/* The rule suite's large cases, which are how the replay reaches real sizes and lengths. */
#ifndef FERRY_FUZZ_REPLAY_LARGE_CASES_H
#define FERRY_FUZZ_REPLAY_LARGE_CASES_H

#include "ferry/device.h"

/* `path` is the device's index.suite. */
void replay_large_cases(const ferry_device *device, const char *path);

#endif
