/* Where the programs lie in the console's memory. The linker script reads these macros too. */
#ifndef FERRY_FUZZ_DEVICES_NDS_IPC_ROM_MEMORY_MAP_H
#define FERRY_FUZZ_DEVICES_NDS_IPC_ROM_MEMORY_MAP_H

#include "fuzz/rom/layout.h"

#define NDS_ARM9_BASE 0x02000000
#define NDS_ARM7_BASE 0x03800000

#endif
