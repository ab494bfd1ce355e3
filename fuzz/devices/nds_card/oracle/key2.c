#include "fuzz/devices/nds_card/oracle/key2.h"

enum { SEED_BITS = 39 };

static uint64_t back(uint64_t sequence, uint32_t places) {
    return (sequence >> (places - 1)) & 1;
}

/* Each sequence starts with its seed, lowest bit first. */
key2_stream key2_seeded(uint64_t seed0, uint64_t seed1) {
    key2_stream stream = {0};
    for (uint32_t bit = 0; bit < SEED_BITS; bit++) {
        stream.x = stream.x << 1 | ((seed0 >> bit) & 1);
        stream.y = stream.y << 1 | ((seed1 >> bit) & 1);
    }
    return stream;
}

void key2_skip(key2_stream *stream, uint32_t steps) {
    stream->skipped += steps;
}

/* A shift right by n in the page's byte form is the bit n + 8 places back. */
static uint8_t next_key_byte(key2_stream *stream) {
    uint64_t x = stream->x;
    uint64_t y = stream->y;
    for (uint64_t bits = 8 * (stream->skipped + 1); bits > 0; bits--) {
        x = x << 1 | (back(x, 13) ^ back(x, 25) ^ back(x, 26) ^ back(x, 39));
        y = y << 1 | (back(y, 13) ^ back(y, 26) ^ back(y, 31) ^ back(y, 39));
    }
    *stream = (key2_stream){x, y, 0};
    return (uint8_t)(x ^ y);
}

uint64_t key2_scramble_command(key2_stream *stream, uint64_t command) {
    for (int shift = 56; shift >= 0; shift -= 8) {
        command ^= (uint64_t)next_key_byte(stream) << shift;
    }
    return command;
}

uint32_t key2_scramble_word(key2_stream *stream, uint32_t word) {
    for (int shift = 0; shift < 32; shift += 8) {
        word ^= (uint32_t)next_key_byte(stream) << shift;
    }
    return word;
}
