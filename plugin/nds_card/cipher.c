#include "plugin/nds_card/cipher.h"
#include "plugin/nds_card/bytes.h"

#define CARD_KEY1_ROUNDS 16U
#define CARD_KEY1_SUBKEYS 18U
#define CARD_KEY2_BITS 39U
#define CARD_KEY2_MASK ((UINT64_C(1) << CARD_KEY2_BITS) - 1)

static uint32_t card_key1_mix(const struct ferry_nds_card_key1 *key, uint32_t half) {
    const uint32_t *boxes = key->words + CARD_KEY1_SUBKEYS;
    uint32_t sum = boxes[half >> 24] + boxes[0x100 + (half >> 16 & 0xFF)];
    return (sum ^ boxes[0x200 + (half >> 8 & 0xFF)]) + boxes[0x300 + (half & 0xFF)];
}

/* Decrypting is encrypting with the subkeys in reverse order. */
static uint64_t card_key1_rounds(const struct ferry_nds_card_key1 *key, uint64_t block,
                                 const uint32_t *subkey, ptrdiff_t direction) {
    uint32_t left = (uint32_t)(block >> 32);
    uint32_t right = (uint32_t)block;
    for (uint32_t round = 0; round < CARD_KEY1_ROUNDS; round++, subkey += direction) {
        uint32_t keyed = left ^ *subkey;
        left = right ^ card_key1_mix(key, keyed);
        right = keyed;
    }
    return (uint64_t)(right ^ subkey[direction]) << 32 | (left ^ *subkey);
}

uint64_t ferry_card_key1_encrypt(const struct ferry_nds_card_key1 *key, uint64_t block) {
    return card_key1_rounds(key, block, key->words, 1);
}

uint64_t ferry_card_key1_decrypt(const struct ferry_nds_card_key1 *key, uint64_t block) {
    return card_key1_rounds(key, block, key->words + CARD_KEY1_SUBKEYS - 1, -1);
}

static void card_key1_encrypt_pair(const struct ferry_nds_card_key1 *key, uint32_t pair[2]) {
    uint64_t block = ferry_card_key1_encrypt(key, (uint64_t)pair[1] << 32 | pair[0]);
    pair[0] = (uint32_t)block;
    pair[1] = (uint32_t)(block >> 32);
}

/* CARD-41 */
static void card_key1_pass(struct ferry_nds_card_key1 *key, uint32_t code[3]) {
    card_key1_encrypt_pair(key, code + 1);
    card_key1_encrypt_pair(key, code);
    for (uint32_t i = 0; i < CARD_KEY1_SUBKEYS; i++) {
        key->words[i] ^= card_swap32(code[i % 2]);
    }
    uint32_t chain[2] = {0, 0};
    for (uint32_t i = 0; i < FERRY_COUNT(key->words); i += 2) {
        card_key1_encrypt_pair(key, chain);
        key->words[i] = chain[1];
        key->words[i + 1] = chain[0];
    }
}

void ferry_card_key1_init(struct ferry_nds_card_key1 *key, const uint8_t *table, uint32_t game_code,
                          uint32_t level) {
    uint32_t code[3] = {game_code, game_code >> 1, game_code << 1};
    for (uint32_t i = 0; i < FERRY_COUNT(key->words); i++) {
        key->words[i] = card_get32(table + 4 * i);
    }
    for (uint32_t pass = 0; pass < level; pass++) {
        card_key1_pass(key, code);
        if (pass == 1) {
            code[1] <<= 1;
            code[2] >>= 1;
        }
    }
}

static uint64_t card_key2_reverse(uint64_t seed) {
    uint64_t reversed = 0;
    for (uint32_t bit = 0; bit < CARD_KEY2_BITS; bit++) {
        reversed = reversed << 1 | (seed >> bit & 1);
    }
    return reversed;
}

/* CARD-35 */
void ferry_card_key2_load(struct ferry_nds_card_key2 *key, uint64_t seed0, uint64_t seed1) {
    key->x = card_key2_reverse(seed0);
    key->y = card_key2_reverse(seed1);
}

/* CARD-36 */
uint64_t ferry_card_key2_run(struct ferry_nds_card_key2 *key, uint32_t count) {
    uint64_t x = key->x;
    uint64_t y = key->y;
    uint64_t stream = 0;
    for (uint32_t i = 0; i < count; i++) {
        x = x << 8 | ((x >> 5 ^ x >> 17 ^ x >> 18 ^ x >> 31) & 0xFF);
        y = y << 8 | ((y >> 5 ^ y >> 18 ^ y >> 23 ^ y >> 31) & 0xFF);
        stream = stream >> 8 | (x ^ y) << 56;
    }
    key->x = x & CARD_KEY2_MASK; /* no tap reaches the bits above, so once is enough */
    key->y = y & CARD_KEY2_MASK;
    return stream;
}

void ferry_card_key2_fields(state_codec *codec, struct ferry_nds_card_key2 *key) {
    state_u64(codec, &key->x, CARD_KEY2_MASK);
    state_u64(codec, &key->y, CARD_KEY2_MASK);
}
