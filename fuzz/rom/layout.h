/* Where a ROM's parts lie in the guest's memory. The linker script reads these macros too. */
#ifndef FERRY_FUZZ_ROM_LAYOUT_H
#define FERRY_FUZZ_ROM_LAYOUT_H

/* Offsets from a program's base. The file holds everything up to the table's end. */
#define ROM_STACK_SIZE 0x1000
#define ROM_STACK_TOP 0xEF00
#define ROM_MAILBOX_OFFSET 0xEF00
#define ROM_TABLE_OFFSET 0xF000
#define ROM_RESULTS_OFFSET 0x120000

#define NDS_ARM9_BASE 0x02000000
#define NDS_ARM7_BASE 0x03800000

/* In the middle of RAM, since traces put their rings near its ends. */
#define GAMECUBE_BASE 0x80E00000
#define GAMECUBE_FRAMEBUFFER 0x80F40000
#define GAMECUBE_PROGRAM_END 0x81000000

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
