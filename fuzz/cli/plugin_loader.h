/* Loads a plugin library, and finds devices by the names that users type. */
#ifndef FERRY_FUZZ_CLI_PLUGIN_LOADER_H
#define FERRY_FUZZ_CLI_PLUGIN_LOADER_H

#include "fuzz/cli/cli.h"
#include "fuzz/engine/subject.h"

/* Both return NULL once they have said why. A plugin stays loaded. */
const ferry_plugin *plugin_load(const cli_arguments *arguments, const char *path);
const subject *find_subject(const char *name);

#endif
