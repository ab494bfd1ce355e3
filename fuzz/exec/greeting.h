/* The start of a conversation, in which the program says what it offers. */
#ifndef FERRY_FUZZ_EXEC_GREETING_H
#define FERRY_FUZZ_EXEC_GREETING_H

#include "fuzz/engine/remote.h"
#include "fuzz/exec/conversation.h"

#define GREETING_MAX_DEVICES 16 /* more than ferry has */
#define GREETING_MAX_CHOICES 64

typedef struct offered_device {
    remote_device remote;
    ferry_option options[TRACE_MAX_OPTIONS];
    const char *choices[TRACE_MAX_OPTIONS][GREETING_MAX_CHOICES];
    ferry_input inputs[TRACE_MAX_SIGNALS];
    ferry_output outputs[TRACE_MAX_SIGNALS];
} offered_device;

/* Starts as all zeros. */
typedef struct offer {
    ferry_plugin plugin;
    const ferry_device *list[GREETING_MAX_DEVICES];
    offered_device devices[GREETING_MAX_DEVICES];
    text names; /* a copy of the greeting, cut into words */
} offer;

/* Starts the program, takes its greeting, and makes sure that it answers. An empty `greeting` is
 * filled in; any other must be given again. NULL once it has appended the cause, which reads on
 * from "the program". */
conversation *greeting_exchange(const char *command, heartbeat *beat, text *greeting, text *error);

/* Each device must be among `known`, and gets those of `calls`' functions that it offers. False
 * once it has appended the cause. */
bool greeting_parse(word greeting, const ferry_plugin *known, const remote_device *calls,
                    offer *offered, text *error);

#endif
