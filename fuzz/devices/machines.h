/* The consoles for which `ferry rom` makes programs. */
#ifndef FERRY_FUZZ_DEVICES_MACHINES_H
#define FERRY_FUZZ_DEVICES_MACHINES_H

#include "fuzz/rom/machine.h"

/* Ends with NULL. */
extern const rom_machine *const rom_machines[];

#endif
