/* The ROM card, as the bus sees it: commands in, bytes out, and its end of KEY2. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_ROM_CARD_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_ROM_CARD_H

#include "fuzz/devices/nds_card/oracle/key1.h"
#include "fuzz/devices/nds_card/oracle/key2.h"
#include "fuzz/devices/nds_card/oracle/kinds.h"
#include "fuzz/devices/nds_card/oracle/save_memory.h"

enum { COMMAND_BYTES = 8, NAND_PAGE_BYTES = 0x800 };
enum { OP_READ_DATA = 0xB7, OP_CHIP_ID = 0xB8 };

/* A command, and what the card can tell of its transfer. */
typedef struct bus_command {
    uint64_t bits;         /* the first byte is the highest */
    uint32_t dummy_clocks; /* that will follow it (CARD-47b) */
    uint32_t bytes;
    bool writing;
    oracle_parts wording;  /* the part that decided its bits */
    oracle_parts transfer; /* and the one that decided that it is sent */
} bus_command;

static inline uint8_t opcode_of(const bus_command *command) {
    return byte_of(command->bits, 7);
}

static inline uint32_t address_of(const bus_command *command) {
    return (uint32_t)(command->bits >> 24);
}

/* A byte from the card. Some of its bits may rest on a disputed rule that leaves the others, and
 * the bytes after it, alone. */
typedef struct card_byte {
    uint8_t value;
    uint8_t doubted_bits;
    uint8_t doubt;
} card_byte;

typedef struct card_word {
    uint32_t value;
    card_byte sent[4]; /* before any scrambling */
} card_word;

typedef enum card_mode { MODE_RAW, MODE_KEY1, MODE_MAIN } card_mode;

/* What a command leaves to be done when the next one comes (CARD-43b). */
typedef enum card_change {
    CHANGE_NOTHING,
    CHANGE_TO_KEY1_MODE,
    CHANGE_SEED,
    CHANGE_TO_CLEAR_BYTES,
    CHANGE_TO_MAIN_MODE,
    CHANGE_TO_DSI_MODE /* on a real card; ferry's stays in raw mode */
} card_change;

typedef enum card_source {
    SEND_FF,
    SEND_ZEROS,
    SEND_CHIP_ID,
    SEND_IMAGE,
    SEND_SECURE,
    SEND_NAND_SAVE,
    SEND_NAND_REPLY
} card_source;

typedef struct nand_state {
    uint8_t opcode; /* of the latest command */
    bool open;
    uint32_t window;
    bool writable; /* WE */
    bool filling;  /* the latest command is an 81 that was taken */
    uint32_t page;
    uint32_t filled;
    uint8_t buffer[NAND_PAGE_BYTES];
    bool may_have_data; /* another device's buffer could hold something */
    save_span storing;  /* the page of a store that no D6 has yet shown to be over */
} nand_state;

/* All that the reset line clears. */
typedef struct card_session {
    card_mode mode;
    bool scrambling;
    key2_stream key2;
    card_change change;
    uint64_t next_seed;
    uint64_t last_key1_command;
    uint32_t sendings; /* of that command in a row; 0 before the first */
    card_source source;
    uint32_t address; /* of the next byte that it sends */
    bool wraps;       /* that byte is the first after a wrap */
    nand_state nand;
} card_session;

typedef struct rom_card {
    oracle_notes *notes;
    card_image image;
    card_kind kind;
    const uint8_t *key1_table; /* or NULL */
    save_memory *save;
    uint32_t nand_size;   /* of the NAND save; 0 if there is none */
    bool may_have_stored; /* so another device's card could be busy (CARD-74b) */
    bool has_key2;
    card_session session;
    key1_cipher level2;
    key1_cipher level3;
} rom_card;

void rom_card_restart(rom_card *card, card_mode mode);
void rom_card_take_command(rom_card *card, bus_command command);
card_word rom_card_send_word(rom_card *card);

#endif
