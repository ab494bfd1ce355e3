#include "fuzz/devices/machines.h"

#include <string.h>

/* From tools/cmake/guests.cmake: devices' names as strings, each followed by a comma. */
#ifndef FERRY_UNBUILT_GUESTS
#define FERRY_UNBUILT_GUESTS
#endif

#define DEVICE(name, rom) extern const rom_machine name##_machine;
#include "fuzz/devices/list.h"
#undef DEVICE

#define IF_ROM(name) &name##_machine,
#define IF_NO_ROM(name)
#define DEVICE(name, rom) IF_##rom(name)
const rom_machine *const rom_machines[] = {
#include "fuzz/devices/list.h" // NOLINT(readability-duplicate-include)
    NULL};

const rom_machine *rom_machine_of(const ferry_device *device) {
    const rom_machine *const *machine = rom_machines;
    while (*machine && (*machine)->device != device) {
        machine++;
    }
    return *machine;
}

const char *rom_missing_compiler(const char *device) {
    for (const rom_machine *const *machine = rom_machines; *machine; machine++) {
        if (strcmp((*machine)->device->name, device) == 0 && (*machine)->missing_compiler) {
            return (*machine)->missing_compiler();
        }
    }
    return NULL;
}

bool rom_guests_are_built(const char *device) {
    static const char *const unbuilt[] = {FERRY_UNBUILT_GUESTS NULL};
    for (const char *const *name = unbuilt; *name; name++) {
        if (strcmp(*name, device) == 0) {
            return false;
        }
    }
    return !rom_missing_compiler(device);
}
