/* A KEY2 generator (CARD-35, CARD-36), a bit at a time. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_KEY2_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_KEY2_H

#include <stdint.h>

/* X and Y are two sequences of bits, each kept with its newest in bit 0. */
typedef struct key2_stream {
    uint64_t x;
    uint64_t y;
    uint64_t skipped; /* steps whose key bytes nobody used, made up when one is next wanted */
} key2_stream;

key2_stream key2_seeded(uint64_t seed0, uint64_t seed1);
void key2_skip(key2_stream *stream, uint32_t steps);
/* These descramble too. A command's first byte is its highest, and a word's its lowest. */
uint64_t key2_scramble_command(key2_stream *stream, uint64_t command);
uint32_t key2_scramble_word(key2_stream *stream, uint32_t word);

#endif
