#include "fuzz/engine/remote.h"

const char remote_mark[] = "a device in another process";

const remote *remote_of(const ferry_device *code) {
    return code && code->help == remote_mark ? ((const remote_device *)code)->remote : NULL;
}
