/* Loads a plugin into this process, and checks what it offers. */
#ifndef FERRY_FUZZ_CLI_PLUGIN_LOADER_H
#define FERRY_FUZZ_CLI_PLUGIN_LOADER_H

#include "fuzz/engine/heartbeat.h"
#include "fuzz/engine/subject.h"
#include "fuzz/trace/text.h"

/* NULL once it has appended the cause to `error`. A plugin stays loaded. */
const ferry_plugin *plugin_load(const char *path, text *error);
/* Advice to add to the cause of a failed load, or "". */
const char *plugin_load_hint(const char *cause);

/* For a child process: loads the plugin, or ends the process with the cause on standard error.
 * Threads do not survive a fork, so every process that runs a plugin loads it for itself. */
const ferry_plugin *plugin_load_in_child(const char *path, heartbeat *beat);
/* Likewise, and returns `outlined` with the plugin's own device. `path` may be NULL for none. */
subject subject_load_in_child(const subject *outlined, const char *path, heartbeat *beat);

#endif
