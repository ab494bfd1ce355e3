/* Bits of a number. */
#ifndef FERRY_FUZZ_ORACLE_BITS_H
#define FERRY_FUZZ_ORACLE_BITS_H

#include <stdint.h>

/* The place of the lowest bit that is set. There must be one. */
static inline uint32_t lowest_bit(uint64_t bits) {
#ifdef __GNUC__
    return (uint32_t)__builtin_ctzll(bits);
#else
    uint32_t place = 0;
    while (!(bits >> place & 1)) {
        place++;
    }
    return place;
#endif
}

static inline uint32_t bytes_reversed(uint32_t word) {
    return word << 24 | (word & 0xFF00) << 8 | (word >> 8 & 0xFF00) | word >> 24;
}

#endif
