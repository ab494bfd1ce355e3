#include "fuzz/devices/hooks.h"

#define DEVICE(name, rom)                                                                          \
    extern const replay_hooks name##_hooks;                                                        \
    void name##_api_tests(void);
#include "fuzz/devices/list.h"
#undef DEVICE

#define DEVICE(name, rom) {&name##_hooks, name##_api_tests},
static const struct {
    const replay_hooks *hooks;
    void (*api_tests)(void);
} devices[DEVICE_COUNT] = {
#include "fuzz/devices/list.h" // NOLINT(readability-duplicate-include)
};

const replay_hooks *hooks_of(const ferry_device *device) {
    return devices[device_index(device)].hooks;
}

void run_own_api_tests(const ferry_device *device) {
    devices[device_index(device)].api_tests();
}
