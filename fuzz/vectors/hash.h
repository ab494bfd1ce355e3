/* FNV-1a, which gives the same numbers on every system. */
#ifndef FERRY_FUZZ_VECTORS_HASH_H
#define FERRY_FUZZ_VECTORS_HASH_H

#include <stdint.h>

#define HASH_START UINT64_C(0xCBF29CE484222325)

static inline uint64_t hash_byte(uint64_t hash, uint8_t byte) {
    return (hash ^ byte) * UINT64_C(0x100000001B3);
}

static inline uint64_t hash_number(uint64_t hash, uint64_t number) {
    for (int shift = 0; shift < 64; shift += 8) {
        hash = hash_byte(hash, (uint8_t)(number >> shift));
    }
    return hash;
}

/* A number of `bits` bits that depends on all of the hash. */
static inline uint32_t hash_fold(uint64_t hash, int bits) {
    return (uint32_t)((hash ^ hash >> 32) * UINT64_C(0x9E3779B97F4A7C15) >> (64 - bits));
}

#endif
