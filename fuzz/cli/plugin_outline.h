/* What a plugin offers, learnt without loading it into this process, which it could end. */
#ifndef FERRY_FUZZ_CLI_PLUGIN_OUTLINE_H
#define FERRY_FUZZ_CLI_PLUGIN_OUTLINE_H

#include "fuzz/cli/foreign.h"

/* Loads the plugin in a child process. The result names its devices, and for those that ferry
 * knows their options, inputs, outputs and optional calls, but none of them can be run. It lasts
 * as long as the program. NULL once it has said why the plugin cannot be used. */
const ferry_plugin *plugin_outline(const cli_arguments *arguments, const foreign_source *source);

#endif
