/* The ARM9 reads 200h-byte blocks by DMA without pause, in the manner that GUEST_MODE names. Each
 * block is a round. What a watching CPU sees, and when, is mixed into the report. */
#include "adapters/melonds/guests/card.h"

#define BUFFER ((volatile uint32_t *)0x02210000U)
#define TIMER_IRQ 0x8U

static void start_timer(void) {
    TM0CNT = 0x00C0FF01; /* counts cycles, and overflows every 255 */
}

static void look(uint32_t cpu) {
    uint32_t arrived = 0;
    for (uint32_t step = 0x40; step > 0; step /= 2) {
        arrived += BUFFER[arrived + step - 1] ? step : 0;
    }
    uint32_t seen = REPORT->seen[cpu] * 31 + arrived;
    seen = seen * 31 + ROMCTRL;
    seen = seen * 31 + DMA0CNT + DMA0DAD;
    seen = seen * 31 + IF + DISPSTAT;
    REPORT->seen[cpu] = seen * 31 + TM0CNT;
    REPORT->glimpses += arrived > 0 && arrived < 0x7F;
    IF = TIMER_IRQ;
}

static void await_block(uint32_t mode) {
    if (mode & GUEST_ARM9_WATCHES) {
        while (!(IF & CARD_IRQ)) {
            look(ARM9);
        }
    } else if (mode & GUEST_ARM9_HALTS) {
        __asm__ volatile("mcr p15, 0, %0, c7, c0, 4" : : "r"(0));
    } else {
        while (ROMCTRL & BUSY) {
        }
    }
    IF = CARD_IRQ;
}

void arm9_main(void) {
    uint32_t mode = MODE;
    __asm__ volatile("mcr p15, 0, %0, c1, c0, 0" : : "r"(0x0005307D)); /* both caches on */
    EXMEMCNT &= ~ARM7_OWNS_CARD;
    IE = CARD_IRQ;
    IME = 1; /* interrupts stay masked in CPSR, so one only ends a halt */
    if (mode & GUEST_ARM9_WATCHES) {
        start_timer();
    }
    for (uint32_t round = 0;; round++) {
        uint32_t first_word = round % 8 * 0x80;
        for (uint32_t i = 0; (mode & GUEST_ARM9_WATCHES) && i < 0x80; i++) {
            BUFFER[i] = 0;
        }
        DMA0CNT = 0;
        DMA0SAD = (uintptr_t)&CARD_DATA;
        DMA0DAD = (uintptr_t)BUFFER;
        DMA0CNT = 0xAF000001;
        start_read(first_word, READ_200H);
        await_block(mode);
        REPORT->wrong += BUFFER[0x7F] != pattern[first_word + 0x7F];
        REPORT->rounds = round + 1;
    }
}

IN_ARM7_RAM void arm7_main(void) {
    if (MODE & GUEST_ARM7_WATCHES) {
        start_timer();
        IE = TIMER_IRQ;
    }
    for (;;) {
        if (!(MODE & GUEST_ARM7_SPINS)) {
            HALTCNT = 0x80;
        }
        look(ARM7);
    }
}
