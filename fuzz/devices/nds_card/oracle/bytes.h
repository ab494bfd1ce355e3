/* Numbers made from runs of bytes. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_BYTES_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_BYTES_H

#include <stdint.h>

static inline uint64_t little_endian(const uint8_t *bytes, uint32_t count) {
    uint64_t number = 0;
    for (uint32_t i = 0; i < count; i++) {
        number |= (uint64_t)bytes[i] << (8 * i);
    }
    return number;
}

/* Byte 0 is the lowest. */
static inline uint8_t byte_of(uint64_t number, uint32_t index) {
    return (uint8_t)(number >> (8 * index));
}

#endif
