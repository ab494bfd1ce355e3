/* Where the programs lie in a DS's memory. The linker script reads these macros too. */
#ifndef FERRY_FUZZ_ROM_GUEST_NDS_MEMORY_MAP_H
#define FERRY_FUZZ_ROM_GUEST_NDS_MEMORY_MAP_H

#include "fuzz/rom/layout.h"

#define NDS_ARM9_BASE 0x02000000
#define NDS_ARM7_BASE 0x03800000

#endif
