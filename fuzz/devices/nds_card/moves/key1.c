/* The guest's end of KEY1 (CARD-41), so that moves can send commands that the card understands. */
#include "fuzz/devices/nds_card/moves/moves.h"
#include "fuzz/oracle/bits.h"

#define TABLE_WORDS (CARD_TABLE_SIZE / 4)
#define SUBKEYS 18U
#define BIOS_TABLE_OFFSET 0x30U
#define HEADER_GAME_CODE 0x0CU

static uint64_t encrypt_block(const uint32_t *table, uint64_t block) {
    const uint32_t(*box)[256] = (const uint32_t(*)[256])(table + SUBKEYS);
    for (uint32_t round = 0; round < 16; round++) {
        uint32_t z = (uint32_t)(block >> 32) ^ table[round];
        uint32_t mixed =
            ((box[0][z >> 24] + box[1][z >> 16 & 0xFF]) ^ box[2][z >> 8 & 0xFF]) + box[3][z & 0xFF];
        block = (block ^ mixed) << 32 | z;
    }
    return (block << 32 | block >> 32) ^ ((uint64_t)table[17] << 32 | table[16]);
}

static void make_level2(uint32_t *table, uint32_t game_code) {
    uint64_t low = (uint64_t)(game_code >> 1) << 32 | game_code; /* c1:c0 */
    uint64_t top = game_code << 1;                               /* c2 */
    for (int pass = 0; pass < 2; pass++) {
        uint64_t high = encrypt_block(table, top << 32 | low >> 32);
        top = high >> 32;
        low = encrypt_block(table, high << 32 | (uint32_t)low);
        for (uint32_t i = 0; i < SUBKEYS; i++) {
            table[i] ^= bytes_reversed((uint32_t)(low >> (32 * (i % 2))));
        }
        uint64_t block = 0;
        for (uint32_t i = 0; i < TABLE_WORDS; i += 2) {
            block = encrypt_block(table, block);
            table[i] = (uint32_t)(block >> 32);
            table[i + 1] = (uint32_t)block;
        }
    }
}

uint64_t card_encrypt_command(const script *s, uint64_t clear) {
    /* Making a key takes a thousand encryptions, so the last is kept. */
    static uint32_t table[TABLE_WORDS];
    static uint64_t made_for = UINT64_MAX;

    trace_pattern pattern = script_setting_pattern(s, "key1-table");
    uint32_t start = script_setting(s, "key1-table") == CARD_BIOS_SIZE ? BIOS_TABLE_OFFSET : 0;
    uint32_t game_code = 0;
    for (uint32_t i = 4; i-- > 0;) {
        game_code = game_code << 8 | script_data_byte(s, "image", HEADER_GAME_CODE + i);
    }
    uint64_t wanted = (uint64_t)game_code << 32 | start << 16 | (uint32_t)pattern;
    if (wanted != made_for) {
        for (uint32_t at = 0; at < CARD_TABLE_SIZE; at++) {
            uint32_t byte = pattern_byte(pattern, (pattern_patch){0}, start + at);
            table[at / 4] = table[at / 4] >> 8 | byte << 24;
        }
        make_level2(table, game_code);
        made_for = wanted;
    }
    return encrypt_block(table, clear);
}
