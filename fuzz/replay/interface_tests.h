/* API tests that hold for every device: mostly what it must refuse. They need no corpus. */
#ifndef FERRY_FUZZ_REPLAY_INTERFACE_TESTS_H
#define FERRY_FUZZ_REPLAY_INTERFACE_TESTS_H

#include "ferry/device.h"

/* These, then the device's own. */
void run_api_tests(const ferry_device *device);

#endif
