/* Where the programs lie in an unexpanded QL's memory. The linker script and the stub read these
 * macros too. They stand in for fuzz/rom/layout.h, which needs more than 128 KiB. */
#ifndef FERRY_FUZZ_DEVICES_QL_IPC_ROM_MEMORY_MAP_H
#define FERRY_FUZZ_DEVICES_QL_IPC_ROM_MEMORY_MAP_H

#define QL_ROM_BASE 0xC000
#define QL_ROM_SIZE 0x4000

/* After the screen and QDOS's variables, which some emulators go on writing. */
#define QL_BASE 0x28800

/* Offsets from that. The results end with the RAM. */
#define ROM_STACK_SIZE 0x800
#define ROM_STACK_TOP 0x7800
#define ROM_TABLE_OFFSET 0x7800
#define ROM_RESULTS_OFFSET 0x13800
#define ROM_RESULTS_SIZE 0x4000

#endif
