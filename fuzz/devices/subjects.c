#include "fuzz/devices/subjects.h"

#include "ferry/ferry.h"
#include "fuzz/trace/text.h"

#include <string.h>

#define DEVICE(name, rom)                                                                          \
    extern const oracle name##_oracle;                                                             \
    extern const fuzz_profile name##_profile;
#include "fuzz/devices/list.h"
#undef DEVICE

#define DEVICE(name, rom) {&ferry_##name##_device, &name##_oracle, &name##_profile, NULL},
const subject subjects[DEVICE_COUNT] = {
#include "fuzz/devices/list.h" // NOLINT(readability-duplicate-include)
};

uint32_t device_index(const ferry_device *device) {
    return (uint32_t)(subject_named(device->name) - subjects);
}

const subject *subject_named(const char *name) {
    for (uint32_t i = 0; i < DEVICE_COUNT; i++) {
        if (text_spells(name, strlen(name), subjects[i].description->name)) {
            return &subjects[i];
        }
    }
    return NULL;
}
