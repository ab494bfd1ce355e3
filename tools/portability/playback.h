/* Plays a trace file on ferry's own devices. Calls share nothing, so threads may make them. */
#ifndef FERRY_TOOLS_PORTABILITY_PLAYBACK_H
#define FERRY_TOOLS_PORTABILITY_PLAYBACK_H

#include "fuzz/engine/instance.h"

/* Takes the place of each `reload` statement. */
typedef ferry_error (*reload_action)(instance *device, void *context);

/* Stops at the first difference or error, and prints it. `reload` may be NULL. */
bool play_file(const char *path, reload_action reload, void *context);

#endif
