/* The devices that the replay knows, by their places in ferry's plugin. */
#ifndef FERRY_FUZZ_REPLAY_DEVICES_H
#define FERRY_FUZZ_REPLAY_DEVICES_H

#include "fuzz/hooks/hooks.h"

#define REPLAY_DEVICE_COUNT 4

const ferry_device *device_at(uint32_t index);
uint32_t index_of(const ferry_device *device);
const replay_hooks *hooks_of(const ferry_device *device);

#endif
