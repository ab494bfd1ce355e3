/* Each of ferry's devices with its oracle and its fuzz profile. */
#ifndef FERRY_FUZZ_DEVICES_SUBJECTS_H
#define FERRY_FUZZ_DEVICES_SUBJECTS_H

#include "fuzz/engine/subject.h"

#define DEVICE(name, rom) DEVICE_INDEX_##name,
enum {
#include "fuzz/devices/list.h"
    DEVICE_COUNT
};
#undef DEVICE

extern const subject subjects[DEVICE_COUNT];

/* The place in `subjects` of one of ferry's own devices. */
uint32_t device_index(const ferry_device *device);
/* NULL if there is no such device. */
const subject *subject_named(const char *name);

#endif
