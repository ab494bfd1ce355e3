/* For oracles: narrow accesses to 32-bit registers. */
#ifndef FERRY_FUZZ_ORACLE_LANES_H
#define FERRY_FUZZ_ORACLE_LANES_H

#include <stdint.h>

/* The bits of a register that an access covers. */
typedef struct access_lanes {
    uint32_t shift;
    uint32_t width;
} access_lanes;

/* Those bits of `whole`, as the access sees them. */
static inline uint32_t in_lanes(uint32_t whole, access_lanes lanes) {
    return (whole >> lanes.shift) & (UINT32_MAX >> (32 - lanes.width));
}

/* The low `width` bits of `value`, repeated to fill a word. */
static inline uint32_t repeat_across_word(uint32_t value, uint32_t width) {
    uint32_t word = 0;
    for (uint32_t shift = 0; shift < 32; shift += width) {
        word |= in_lanes(value, (access_lanes){0, width}) << shift;
    }
    return word;
}

#endif
