/* The ROM card, as the bus sees it: commands in, bytes out, and its end of KEY2. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_ROM_CARD_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_ROM_CARD_H

#include "fuzz/devices/nds_card/oracle/key1.h"
#include "fuzz/devices/nds_card/oracle/key2.h"
#include "fuzz/devices/nds_card/oracle/parts.h"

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

typedef enum card_source { SEND_FF, SEND_ZEROS, SEND_CHIP_ID, SEND_IMAGE, SEND_SECURE } card_source;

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

/* The command's first byte is its highest. `dummy_clocks` will follow it (CARD-47b). */
void rom_card_take_command(rom_card *card, uint64_t command, uint32_t dummy_clocks);
uint32_t rom_card_send_word(rom_card *card);

#endif
