/* Promises that no sequence of accesses can reach: what a device must refuse. */
#ifndef FERRY_FUZZ_REPLAY_INTERFACE_TESTS_H
#define FERRY_FUZZ_REPLAY_INTERFACE_TESTS_H

#include "ferry/device.h"

/* Those of the device interface, then those in the device's hooks. */
void replay_promises(const ferry_device *device);

#endif
