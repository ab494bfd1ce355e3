/* Where the programs lie in the console's memory. The linker script reads these macros too. */
#ifndef FERRY_FUZZ_DEVICES_GC_PI_ROM_MEMORY_MAP_H
#define FERRY_FUZZ_DEVICES_GC_PI_ROM_MEMORY_MAP_H

#include "fuzz/rom/layout.h"

/* In the middle of RAM, since traces put their rings near its ends. */
#define GAMECUBE_BASE 0x80E00000
#define GAMECUBE_FRAMEBUFFER 0x80F40000
#define GAMECUBE_PROGRAM_END 0x80FE0000

/* A Wii's ROM has a write to HID4 here, and a GameCube's has 0. It never runs, but Dolphin boots a
 * Wii for it. The CPU cannot tell the program, since a Wii also runs GameCube programs. */
#define GAMECUBE_WII_MARK (GAMECUBE_BASE + ROM_MAILBOX_OFFSET)
#define WII_MARK 0x7C13FBA6

#define GAMECUBE_SPARE_SLOT 0x00F3FFE0 /* physical */

#define GAMECUBE_CACHED 0x80000000
#define GAMECUBE_RAM_SIZE 0x01800000
#define WII_RAM2_START 0x10000000
#define WII_RAM2_SIZE 0x03000000 /* the system software keeps what lies above */

/* Whether a trace may use the RAM at this physical address. */
#define GAMECUBE_RAM_IS_FREE(address)                                                              \
    ((address) < GAMECUBE_BASE - GAMECUBE_CACHED ||                                                \
     ((address) >= GAMECUBE_PROGRAM_END - GAMECUBE_CACHED && (address) < GAMECUBE_RAM_SIZE) ||     \
     ((address) >= WII_RAM2_START && (address) < WII_RAM2_START + WII_RAM2_SIZE))

#endif
