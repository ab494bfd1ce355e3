/* PowerPC: sets up a ring with the values that libogc writes, fills it past the wrap through the
 * gather pipe, and acknowledges the reset button's interrupt. */
#include "adapters/unicorn/guests/guest.h"

#define PI ((volatile uint32_t *)0xCC003000)
#define PIPE8 (*(volatile uint8_t *)0xCC008000)
#define PIPE16 (*(volatile uint16_t *)0xCC008000)
#define PIPE32 (*(volatile uint32_t *)0xCC008000)

enum { CAUSE = 0, MASK = 1, FIFO_START = 3, FIFO_END = 4, FIFO_CURRENT = 5, REVISION = 11 };
enum { RESET_BUTTON = 0x2, MSR_EXTERNAL_INTERRUPTS = 0x8000 };

void gc_ring(void);

/* Five bytes each, like a graphics register load, so that some stores straddle two bursts. */
static void send_commands(uint32_t first, uint32_t limit) {
    for (uint32_t i = first; i < limit; i++) {
        PIPE8 = 0x61;
        PIPE32 = 0xA0B0C000 + i;
    }
}

static void on_interrupt(void) {
    uint32_t cause = PI[CAUSE];
    GUEST_REPORT_WORDS[RING_CAUSE_IN_HANDLER] = cause;
    PI[CAUSE] = cause & PI[MASK];
    GUEST_REPORT_WORDS[RING_CAUSE_AFTER_ACKNOWLEDGE] = PI[CAUSE];
    GUEST_REPORT_WORDS[RING_INTERRUPTS]++;
}

GUEST_ENTRY void gc_ring(void) {
    PI[FIFO_START] = GUEST_RING;
    PI[FIFO_END] = GUEST_RING + GUEST_RING_SIZE - 4;
    PI[FIFO_CURRENT] = GUEST_RING;

    send_commands(0, GUEST_RING_SIZE / 5);
    GUEST_REPORT_WORDS[RING_CURRENT_BEFORE_WRAP] = PI[FIFO_CURRENT];
    send_commands(GUEST_RING_SIZE / 5, GUEST_RING_COMMANDS);
    for (int i = 0; i < 16; i++) { /* a driver flushes the pipe with 32 zero bytes */
        PIPE16 = 0;
    }
    GUEST_REPORT_WORDS[RING_CURRENT_AFTER_WRAP] = PI[FIFO_CURRENT];
    GUEST_REPORT_WORDS[RING_REVISION_UPPER_HALF] = *(volatile uint16_t *)&PI[REVISION];

    GUEST_REPORT_WORDS[RING_HANDLER] = (uint32_t)(uintptr_t)on_interrupt;
    PI[MASK] = RESET_BUTTON;
    __asm__ volatile("mtmsr %0" : : "r"(MSR_EXTERNAL_INTERRUPTS));
    while (GUEST_REPORT_WORDS[RING_INTERRUPTS] == 0) {
    }
}
