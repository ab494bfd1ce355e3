/* The steps that only this machine has, and what a case may need of it. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ROM_ACTIONS_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ROM_ACTIONS_H

#include "fuzz/rom/table.h"

enum {
    ACTION_GET_IRQ = ACTION_OWN,
    ACTION_GET_DRQ,
    ACTION_SET_OWNER, /* to `port` */
    ACTION_DMA,       /* `address` words; `value` is a ROMCTRL to write once it is armed, or 0 */
    ACTION_GET_DMA_WORDS,
    ACTION_GET_DMA_SUM,
    ACTION_SETTLE, /* reads the save chip's status until it is ready, for `value` milliseconds */
    ACTION_BLANK,  /* before the case, `value` bytes of the save at `address` are made FF */
    ACTION_RACE,   /* its words are race_moves */
    ACTION_RACE_RESULT, /* what move `address` read */
    ACTION_RACE_TIME    /* the last move must have come `address` cycles after the first */
};

/* Accesses that one CPU makes against its timer, with no interpreter between them. */
enum { MOVE_WRITE, MOVE_READ, MOVE_POLL, MOVE_POLL_WITH_DMA };
typedef struct race_move {
    uint32_t kind;
    uint32_t width;
    uint32_t address;
    uint32_t value;
    uint32_t mask;
    uint32_t pause;    /* cycles since the move before */
    uint32_t deadline; /* cycles since the first; a poll gives up then */
} race_move;

enum {
    RACE_MOST_MOVES = 8,
    /* A time passes if it may be this near to the rule's. */
    RACE_TOLERANCE = 80,
    /* A measurement that is less sharp than this passes nothing. */
    RACE_WIDEST_BLUR = 128,
    RACE_WIDEST_DMA_BLUR = 400, /* the channel leaves the CPU little time */
    /* So a shorter time could pass on a device that takes none. */
    RACE_SHORTEST_TIME = 256
};

/* As the option `save` counts them. */
typedef enum save_chip {
    NO_CHIP,
    EEPROM_512,
    EEPROM_8K,
    EEPROM_64K,
    EEPROM_128K,
    FRAM_8K,
    FRAM_32K,
    FLASH_256K,
    FLASH_512K,
    FLASH_1M,
    FLASH_8M,
    CHIP_COUNT
} save_chip;

#define CHIP(chip) (1U << (chip))
#define TWO_BYTE_CHIPS (CHIP(EEPROM_8K) | CHIP(EEPROM_64K) | CHIP(FRAM_8K) | CHIP(FRAM_32K))
#define SMALL_FLASH_CHIPS (CHIP(FLASH_256K) | CHIP(FLASH_512K) | CHIP(FLASH_1M))

static inline uint32_t address_bytes_of(uint32_t chips) {
    return chips & CHIP(EEPROM_512) ? 1 : chips & TWO_BYTE_CHIPS ? 2 : 3;
}

enum {
    NEEDS_CHIP = (1 << CHIP_COUNT) - 1, /* those with which the case holds; 0 if it needs none */
    NEEDS_CLEAR_LINK = 1 << 11,         /* its commands must reach the slot as they are written */
    NEEDS_OWN_CARD = 1 << 12,
    NEEDS_SPI = 1 << 13,
    NEEDS_ARM7 = 1 << 14,
    NEEDS_KEY2 = 1 << 15,
    NEEDS_NO_KEY2 = 1 << 16,
    NEEDS_DMA = 1 << 17,      /* the next bit is the ARM7's */
    NEEDS_LATE_DMA = 1 << 19, /* likewise: a channel that is armed while a word waits */
    NEEDS_TIMER = 1 << 21,    /* likewise */
    NEEDS_LONG_REST = 1 << 23 /* a word may come long after the case has ended */
};

#endif
