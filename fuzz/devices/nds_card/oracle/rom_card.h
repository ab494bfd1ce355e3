/* The ROM card, as the bus sees it: commands in, bytes out, and its end of KEY2. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_ROM_CARD_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_ROM_CARD_H

#include "fuzz/devices/nds_card/oracle/key1.h"
#include "fuzz/devices/nds_card/oracle/key2.h"
#include "fuzz/devices/nds_card/oracle/rules.h"

enum { COMMAND_BYTES = 8 };

typedef enum card_mode { MODE_RAW, MODE_KEY1, MODE_MAIN } card_mode;

/* What a command leaves to be done when the next one comes (CARD-43b). */
typedef enum card_change {
    CHANGE_NOTHING,
    CHANGE_TO_KEY1_MODE,
    CHANGE_SEED,
    CHANGE_TO_CLEAR_BYTES,
    CHANGE_TO_MAIN_MODE
} card_change;

typedef enum reply_source {
    REPLY_ONES,
    REPLY_ZEROS,
    REPLY_CHIP_ID,
    REPLY_IMAGE,
    REPLY_SECURE_BLOCK
} reply_source;

typedef struct card_reply {
    reply_source source;
    uint32_t address; /* of the next byte */
    uint32_t why;
} card_reply;

/* All that the reset line clears. */
typedef struct card_session {
    card_mode mode;
    uint32_t mode_why;
    bool scrambling;
    key2_stream key2;
    uint32_t key2_why;
    card_change change;
    uint64_t next_seed;
    uint64_t last_key1_command;
    uint32_t sendings; /* of that command in a row; 0 before the first */
    card_reply reply;
} card_session;

typedef struct rom_card {
    oracle_notes *notes;
    const uint8_t *image;
    uint32_t image_size;
    const uint8_t *key1_table; /* or NULL */
    uint32_t given_chip_id;
    bool has_key2;
    card_session session;
    key1_cipher level2;
    key1_cipher level3;
} rom_card;

void rom_card_restart(rom_card *card, card_mode mode, uint32_t why);
/* `dummy_clocks` follow the command; the count decides only which rule explains the reply. */
void rom_card_take_command(rom_card *card, const uint8_t wire[COMMAND_BYTES],
                           uint32_t dummy_clocks);
/* Clocks on which the card sends nothing: a clocked gap, or written data. */
void rom_card_clock(rom_card *card, uint32_t clocks);
explained rom_card_send_byte(rom_card *card);
/* The transfer has stopped early. This too changes only the explanations. */
void rom_card_note_cut_short(rom_card *card);

#endif
