/* As much of a DS as its card slot touches. Like many emulators, it has a 32-bit clock that it
 * winds back every frame, and a scheduler that cannot cancel an event. */
#ifndef EXAMPLE_CONSOLE_H
#define EXAMPLE_CONSOLE_H

#include "ferry/nds_card.h"

#define MAIN_RAM 0x02000000U
#define DMA_DESTINATION 0x040000B4U
#define DMA_CONTROL 0x040000B8U
#define DMA_ENABLE 0x80000000U
#define EXMEMCNT 0x04000204U
#define EXMEMCNT_CARD_TO_ARM7 0x0800U
#define INTERRUPT_FLAGS 0x04000214U
#define FRAME_CYCLES 560190U

/* Of each CPU's four channels, one that is set to read the card's data port (CARD-27). */
typedef struct dma_channel {
    uint32_t destination;
    bool enabled;
} dma_channel;

typedef struct console {
    uint32_t cycles;
    uint64_t wound_back; /* all the cycles that have been taken off `cycles` */
    uint32_t events[16]; /* when each is due, by `cycles` */
    uint32_t event_count;
    uint32_t interrupt_flags[2];
    dma_channel dma[2];
    uint8_t ram[0x400000];

    ferry_nds_card card;
    ferry_time card_event; /* the earliest that is scheduled for the card */
} console;

/* `c` must be all zeros. Boots directly, with no BIOS. */
ferry_error console_boot(console *c, const ferry_nds_card_config *config);
/* Lets time pass, as your CPUs do. */
void console_run(console *c, uint32_t cycles);
uint32_t console_read(console *c, ferry_nds_cpu cpu, uint32_t address, uint32_t width);
void console_write(console *c, ferry_nds_cpu cpu, uint32_t address, uint32_t width, uint32_t value);

#endif
