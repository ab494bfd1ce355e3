/* Loads a plugin into this process, and checks what it offers. */
#ifndef FERRY_FUZZ_CLI_PLUGIN_LOADER_H
#define FERRY_FUZZ_CLI_PLUGIN_LOADER_H

#include "ferry/device.h"
#include "fuzz/trace/text.h"

/* NULL once it has appended the cause to `error`. A plugin stays loaded. */
const ferry_plugin *plugin_load(const char *path, text *error);
/* Returns the plugin if it can be used, or likewise NULL. `path` names it in the cause. */
const ferry_plugin *plugin_checked(const char *path, const ferry_plugin *plugin, text *error);
/* Advice to add to the cause of a failed load, or "". */
const char *plugin_load_hint(const char *cause);

#endif
