/* The code that sums up a suite ROM's answers. docs/roms.md has the format, which is frozen. */
#ifndef FERRY_FUZZ_ROM_CODE_FORMAT_H
#define FERRY_FUZZ_ROM_CODE_FORMAT_H

#include <stdint.h>

/* Crockford's base 32, which has no I, L, O or U. */
#define CODE_ALPHABET "0123456789ABCDEFGHJKMNPQRSTVWXYZ"

enum {
    CODE_VERSION = 1,
    CODE_SYMBOL_BITS = 5,
    CODE_HASH_BITS = 10,
    CODE_CHECK_BITS = 15,
    CODE_MACHINES_A_DEVICE = 4,
    CODE_MOST_SYMBOLS = 630 /* they fill the screen */
};

typedef enum code_answer {
    ANSWER_AGREES,
    ANSWER_VALUE,
    ANSWER_DIFFERS,
    ANSWER_BLOCKED
} code_answer;

/* CRC-15/CAN, a bit at a time. It catches any one wrong character, and any two that are swapped
 * side by side. */
static inline uint32_t code_check_with(uint32_t check, uint32_t bit) {
    return (check << 1 & 0x7FFF) ^ ((check >> 14 ^ bit) & 1 ? 0x4599 : 0);
}
#define CODE_FIRST_CHECK 0x7FFFU

#endif
