/* Where a ROM's parts lie in the guest's memory. The linker script reads these macros too. */
#ifndef FERRY_FUZZ_ROM_LAYOUT_H
#define FERRY_FUZZ_ROM_LAYOUT_H

/* Offsets from a program's base. The file holds everything up to the table's end. */
#define ROM_STACK_SIZE 0x1000
#define ROM_STACK_TOP 0xEF00
#define ROM_MAILBOX_OFFSET 0xEF00
#define ROM_TABLE_OFFSET 0xF000
#define ROM_RESULTS_OFFSET 0x120000
#define ROM_RESULTS_SIZE 0x1F000

#endif
