/* KEY1 (CARD-40, CARD-41): Blowfish, keyed by the game code. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_KEY1_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_KEY1_H

#include <stdint.h>

enum { KEY1_TABLE_BYTES = 0x1048 };

typedef struct key1_cipher {
    uint32_t level;                       /* 0 until it has been keyed */
    uint32_t table[KEY1_TABLE_BYTES / 4]; /* the subkeys, then the four S-boxes */
} key1_cipher;

void key1_set_key(key1_cipher *cipher, const uint8_t *starting_table, uint32_t game_code,
                  uint32_t level);
uint64_t key1_encipher(const key1_cipher *cipher, uint64_t block);
uint64_t key1_decipher(const key1_cipher *cipher, uint64_t block);

#endif
