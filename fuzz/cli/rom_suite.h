/* `ferry rom --suite`. */
#ifndef FERRY_FUZZ_CLI_ROM_SUITE_H
#define FERRY_FUZZ_CLI_ROM_SUITE_H

#include "fuzz/cli/cli.h"

/* The operands name the devices, or are none for all. `without` is a list of rules with commas
 * between them, or NULL. Returns the exit status. */
int export_suite_roms(const cli_arguments *arguments, const char *folder, const char *without,
                      bool json);

/* Says what a build without its guest programs needs. */
void append_missing_guests(text *out, const char *device);

#endif
