#include "ferry/ferry.h"

static const ferry_device *const builtin_devices[] = {
    &ferry_nds_ipc_device,
    &ferry_nds_card_device,
    &ferry_gc_pi_device,
    &ferry_ql_ipc_device,
};

const ferry_plugin ferry_builtin = {
    .interface_version = FERRY_INTERFACE_VERSION,
    .name = "ferry",
    .version = FERRY_VERSION,
    .devices = builtin_devices,
    .device_count = FERRY_COUNT(builtin_devices),
};
