/* Words in byte arrays, whatever the host's byte order. Compilers make each one a single move. */
#ifndef FERRY_NDS_CARD_BYTES_H
#define FERRY_NDS_CARD_BYTES_H

#include <stdint.h>

static inline uint32_t card_get32(const uint8_t *bytes) {
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static inline uint64_t card_get64(const uint8_t *bytes) {
    return card_get32(bytes) | (uint64_t)card_get32(bytes + 4) << 32;
}

static inline void card_put32(uint8_t *bytes, uint32_t word) {
    bytes[0] = (uint8_t)word;
    bytes[1] = (uint8_t)(word >> 8);
    bytes[2] = (uint8_t)(word >> 16);
    bytes[3] = (uint8_t)(word >> 24);
}

static inline void card_put64(uint8_t *bytes, uint64_t value) {
    card_put32(bytes, (uint32_t)value);
    card_put32(bytes + 4, (uint32_t)(value >> 32));
}

static inline uint32_t card_swap32(uint32_t word) {
    return word << 24 | (word & 0xFF00) << 8 | (word >> 8 & 0xFF00) | word >> 24;
}

static inline uint64_t card_swap64(uint64_t value) {
    return (uint64_t)card_swap32((uint32_t)value) << 32 | card_swap32((uint32_t)(value >> 32));
}

#endif
