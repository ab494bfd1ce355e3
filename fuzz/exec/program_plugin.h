/* A program that speaks the protocol of docs/exec.md, as a plugin. A process can have only one.
 *
 * If the program later dies or answers nonsense, this prints the cause on standard error and ends
 * the process with status 1. If it hangs, the call never returns and `beat` stands still. */
#ifndef FERRY_FUZZ_EXEC_PROGRAM_PLUGIN_H
#define FERRY_FUZZ_EXEC_PROGRAM_PLUGIN_H

#include "ferry/device.h"
#include "fuzz/engine/heartbeat.h"
#include "fuzz/trace/text.h"

/* NULL once it has appended the cause to `error`. The caller must check the names of the options,
 * choices, inputs and outputs, as it does a plugin's. */
const ferry_plugin *program_plugin_start(const char *command, heartbeat *beat, text *error);
/* Lets the program end by itself, briefly, then kills it. Harmless if there is none. */
void program_plugin_end(void);

#endif
