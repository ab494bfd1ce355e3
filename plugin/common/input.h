/* Holds a call of a device's `set` to the description of its inputs. */
#ifndef FERRY_COMMON_INPUT_H
#define FERRY_COMMON_INPUT_H

#include "ferry/device.h"
#include "plugin/common/internal.h"

FERRY_INTERNAL ferry_error ferry_input_check(const ferry_device *device, uint32_t index,
                                             const uint32_t *values, uint32_t count);

#endif
