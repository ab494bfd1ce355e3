#include "fuzz/replay/devices.h"

static const replay_hooks *const hooks[REPLAY_DEVICE_COUNT] = {&nds_ipc_hooks, &nds_card_hooks,
                                                               &gc_pi_hooks, &ql_ipc_hooks};

const ferry_device *device_at(uint32_t index) {
    const ferry_plugin *plugin = ferry_plugin_entry();
    REPLAY_CHECK(plugin->device_count == REPLAY_DEVICE_COUNT);
    return plugin->devices[index];
}

uint32_t index_of(const ferry_device *device) {
    uint32_t index = 0;
    while (device_at(index) != device) {
        index++;
    }
    return index;
}

const replay_hooks *hooks_of(const ferry_device *device) {
    return hooks[index_of(device)];
}
