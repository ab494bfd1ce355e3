/* The consoles for which `ferry rom` makes programs. */
#ifndef FERRY_FUZZ_DEVICES_MACHINES_H
#define FERRY_FUZZ_DEVICES_MACHINES_H

#include "fuzz/rom/machine.h"

/* Ends with NULL. */
extern const rom_machine *const rom_machines[];
/* NULL if the device has none. */
const rom_machine *rom_machine_of(const ferry_device *device);

/* False for a device whose guest programs this build could not compile. Its machine then makes a
 * file with no program in it. */
bool rom_guests_are_built(const char *device);
/* The cross gcc for want of which that is so, or NULL. */
const char *rom_missing_compiler(const char *device);

#endif
