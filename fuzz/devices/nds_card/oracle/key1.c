#include "fuzz/devices/nds_card/oracle/key1.h"

#include "fuzz/devices/nds_card/oracle/bytes.h"
#include "fuzz/oracle/bits.h"

#include <stdbool.h>

enum { ROUNDS = 16, SUBKEYS = 18, BOX_WORDS = 256, TABLE_WORDS = KEY1_TABLE_BYTES / 4 };

static uint32_t box(const key1_cipher *cipher, uint32_t which, uint32_t half) {
    return cipher->table[SUBKEYS + which * BOX_WORDS + byte_of(half, 3 - which)];
}

static uint32_t mix(const key1_cipher *cipher, uint32_t half) {
    return ((box(cipher, 0, half) + box(cipher, 1, half)) ^ box(cipher, 2, half)) +
           box(cipher, 3, half);
}

static uint32_t subkey(const key1_cipher *cipher, uint32_t index, bool backwards) {
    return cipher->table[backwards ? SUBKEYS - 1 - index : index];
}

static uint64_t blowfish(const key1_cipher *cipher, uint64_t block, bool backwards) {
    uint32_t left = (uint32_t)(block >> 32);
    uint32_t right = (uint32_t)block;
    for (uint32_t round = 0; round < ROUNDS; round++) {
        const uint32_t keyed = left ^ subkey(cipher, round, backwards);
        left = right ^ mix(cipher, keyed);
        right = keyed;
    }
    /* The last round's swap is undone. */
    return (uint64_t)(right ^ subkey(cipher, ROUNDS + 1, backwards)) << 32 |
           (left ^ subkey(cipher, ROUNDS, backwards));
}

uint64_t key1_encipher(const key1_cipher *cipher, uint64_t block) {
    return blowfish(cipher, block, false);
}

uint64_t key1_decipher(const key1_cipher *cipher, uint64_t block) {
    return blowfish(cipher, block, true);
}

static void encipher_pair(const key1_cipher *cipher, uint32_t *high, uint32_t *low) {
    const uint64_t block = key1_encipher(cipher, (uint64_t)*high << 32 | *low);
    *high = (uint32_t)(block >> 32);
    *low = (uint32_t)block;
}

static void one_pass(key1_cipher *cipher, uint32_t code[3]) {
    encipher_pair(cipher, &code[2], &code[1]);
    encipher_pair(cipher, &code[1], &code[0]);
    for (uint32_t i = 0; i < SUBKEYS; i++) {
        cipher->table[i] ^= bytes_reversed(code[i % 2]);
    }
    uint32_t high = 0;
    uint32_t low = 0;
    for (uint32_t i = 0; i < TABLE_WORDS; i += 2) {
        encipher_pair(cipher, &high, &low);
        cipher->table[i] = high;
        cipher->table[i + 1] = low;
    }
}

void key1_set_key(key1_cipher *cipher, const uint8_t *starting_table, uint32_t game_code,
                  uint32_t level) {
    for (uint32_t i = 0; i < TABLE_WORDS; i++) {
        cipher->table[i] = (uint32_t)little_endian(starting_table + 4 * i, 4);
    }
    uint32_t code[3] = {game_code, game_code >> 1, game_code << 1};
    for (uint32_t pass = 1; pass <= level; pass++) {
        if (pass == 3) {
            code[1] <<= 1;
            code[2] >>= 1;
        }
        one_pass(cipher, code);
    }
    cipher->level = level;
}
