/* Where things lie on the ROM's own card, and the registers that reach it. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ROM_CARD_MAP_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ROM_CARD_MAP_H

#include "fuzz/rom/layout.h"

#include <stdbool.h>
#include <stdint.h>

enum {
    CARD_BLOCK = 0x200,
    CARD_PAGE = 0x1000,
    CARD_DATA = 0x8000,  /* the `addresses` pattern starts */
    CARD_SEAL = 0x20000, /* the hash, SEAL_MARK, and zeros */
    CARD_PROGRAMS = 0x21000,
    CARD_LAST_PAGE = 0xFF000, /* the pattern again */
    CARD_SIZE = 0x100000,     /* the smallest on whose chip ID emulators agree */

    /* The ARM9's program has the hash too, past the mailbox. */
    HASH_OFFSET = ROM_MAILBOX_OFFSET + 0x80
};
#define SEAL_MARK 0x59525246U

static inline bool card_has_pattern_at(uint32_t address) {
    return (address >= CARD_DATA && address < CARD_SEAL) || address >= CARD_LAST_PAGE;
}

/* The hash is of every word from CARD_DATA on, with zeros in its own two places. */
static inline uint32_t card_hash_with(uint32_t hash, uint32_t word) {
    hash = (hash ^ word) * 0x9E3779B1U;
    return hash ^ hash >> 15;
}

enum {
    AUXSPICNT = 0x040001A0,
    AUXSPIDATA = 0x040001A2,
    ROMCTRL = 0x040001A4,
    COMMAND = 0x040001A8,
    SEEDS = 0x040001B0,
    DATA_PORT = 0x04100010
};
enum { SPI_HOLD = 0x40, SPI_BUSY = 0x80, SPI_MODE = 0x2000, SLOT_ENABLE = 0x8000 };
enum { COMMAND_READ = 0xB7, COMMAND_ID = 0xB8 };

#define ROMCTRL_GAP1 0x00001FFFU
#define ROMCTRL_DESCRAMBLE 0x00002000U
#define ROMCTRL_KEY2 0x00004000U
#define ROMCTRL_LOAD_SEEDS 0x00008000U
#define ROMCTRL_SCRAMBLE 0x00400000U
#define ROMCTRL_DRQ 0x00800000U
#define ROMCTRL_SLOW 0x08000000U
#define ROMCTRL_RELEASE 0x20000000U
#define ROMCTRL_WRITE 0x40000000U
#define ROMCTRL_BUSY 0x80000000U

/* Header word 60: how a game would read this card, with KEY2 and generous gaps. */
#define ROMCTRL_OF_A_GAME 0x00416657U

#endif
