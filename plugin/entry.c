/* Only the shared library has this file, so that a host's own plugin can link the static one. */
#include "ferry/ferry.h"

const ferry_plugin *ferry_plugin_entry(void) {
    return &ferry_builtin;
}
