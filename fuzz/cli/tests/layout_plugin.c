/* Linked with the example, it states the layout that the environment variable LAYOUT holds. */
#include "ferry/device.h"

#include <stdlib.h>

const char *ferry_plugin_layout(void) {
    return getenv("LAYOUT");
}
