#include "fuzz/devices/machines.h"

#define DEVICE(name, rom) extern const rom_machine name##_machine;
#include "fuzz/devices/list.h"
#undef DEVICE

#define IF_ROM(name) &name##_machine,
#define IF_NO_ROM(name)
#define DEVICE(name, rom) IF_##rom(name)
const rom_machine *const rom_machines[] = {
#include "fuzz/devices/list.h" // NOLINT(readability-duplicate-include)
    NULL};
