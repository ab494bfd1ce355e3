/* How ferry/device.h lays out its structs on this machine, for those who declare them again in
 * another language. docs/other-languages.md gives the format of the lines. */
#ifndef FERRY_FUZZ_CLI_LAYOUT_H
#define FERRY_FUZZ_CLI_LAYOUT_H

#include "fuzz/trace/text.h"

void layout_print(bool json);

/* Checks what ferry_plugin_layout returned, which may be NULL. If that is wrong, appends the first
 * fault to `error`, as a sentence that can follow the plugin's path and a colon. */
bool layout_check(const char *stated, text *error);

#endif
