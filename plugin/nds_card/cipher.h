/* KEY1, the Blowfish of the secure area, and KEY2, the stream that scrambles the wire. */
#ifndef FERRY_NDS_CARD_CIPHER_H
#define FERRY_NDS_CARD_CIPHER_H

#include "ferry/nds_card_private.h"
#include "plugin/common/state.h"

#define CARD_KEY1_TABLE_SIZE 0x1048U

FERRY_INTERNAL void ferry_card_key1_init(struct ferry_nds_card_key1 *key, const uint8_t *table,
                                         uint32_t game_code, uint32_t level);
FERRY_INTERNAL uint64_t ferry_card_key1_encrypt(const struct ferry_nds_card_key1 *key,
                                                uint64_t block);
FERRY_INTERNAL uint64_t ferry_card_key1_decrypt(const struct ferry_nds_card_key1 *key,
                                                uint64_t block);

/* Takes the low 39 bits of each seed. */
FERRY_INTERNAL void ferry_card_key2_load(struct ferry_nds_card_key2 *key, uint64_t seed0,
                                         uint64_t seed1);
/* Steps `count` times. Returns the last 8 key bytes or fewer, the latest in bits 56-63. */
FERRY_INTERNAL uint64_t ferry_card_key2_run(struct ferry_nds_card_key2 *key, uint32_t count);
FERRY_INTERNAL void ferry_card_key2_fields(state_codec *codec, struct ferry_nds_card_key2 *key);

/* The key bytes for a data word, the first in bits 0-7. */
static inline uint32_t card_key2_word(struct ferry_nds_card_key2 *key) {
    return (uint32_t)(ferry_card_key2_run(key, 4) >> 32);
}

#endif
