/* Starting a read of the card, and a pattern on it to read. */
#ifndef FERRY_MELONDS_GUESTS_CARD_H
#define FERRY_MELONDS_GUESTS_CARD_H

#include "adapters/melonds/guests/hardware.h"

#define READ_NOTHING 0xA0586000U
#define READ_200H 0xA1586000U
#define READ_1000H 0xA4586000U
#define BUSY 0x80000000U
#define DRQ 0x00800000U
#define CARD_IRQ 0x00080000U
#define ARM7_OWNS_CARD 0x0800U

/* The first thing in the ARM9's image, so its copy on the card is at 8000h. */
#define PATTERN_ON_CARD 0x8000U
extern const uint32_t pattern[];
__asm__(".pushsection .pattern, \"a\"\n"
        "pattern: .rept 0x400\n"
        ".word (. - pattern + 1) * 0x9E377\n"
        ".endr\n"
        ".popsection");

static inline void start_read(uint32_t first_word, uint32_t control) {
    uint32_t address = PATTERN_ON_CARD + 4 * first_word;
    AUXSPICNT = 0xC000;
    CARD_COMMAND(0) = 0xB7;
    for (uint32_t i = 0; i < 4; i++) {
        CARD_COMMAND(1 + i) = (uint8_t)(address >> (24 - 8 * i));
    }
    ROMCTRL = control;
}

#endif
