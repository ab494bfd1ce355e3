/* A fuzzer input is a list of these 16-byte records, and any bytes are a valid input. The format
 * is stored in corpora, so it only ever grows into its unused kinds: see docs/fuzzing.md. */
#ifndef FERRY_FUZZ_ENGINE_RECORD_H
#define FERRY_FUZZ_ENGINE_RECORD_H

#include "fuzz/engine/subject.h"
#include "fuzz/trace/statement.h"

#ifdef __cplusplus
extern "C" {
#endif

#define RECORD_MAX_COUNT 1024
#define RECORD_MAX_DATA ((uint32_t)2 << 20) /* of a RECORD_OPTION */
#define RECORD_MAX_NIBBLES 8
#define RECORD_MAX_TIMES 256
#define RECORD_MAX_LONG_WAIT 100
#define RECORD_MAX_ROUNDS ((uint32_t)1 << 18)
#define RECORD_FEW_ROUNDS 512 /* a block with more is slow to run */

typedef enum record_kind {
    RECORD_OPTION,     /* unit: option; a: number, choice or size; the rest: see below */
    RECORD_WRITE,      /* unit: port; size: width; a: address; b: value; c: pause */
    RECORD_READ,       /* unit: port; size: width; a: address; c: pause */
    RECORD_UNTIL,      /* unit: port; size: width; a: address; b: value; c: mask */
    RECORD_WAIT,       /* a: cycles */
    RECORD_WAIT_EVENT, /* a: odd to stop one cycle early */
    RECORD_SET,        /* unit: input; size: how many values; a, b, c: the first three */
    RECORD_GET,        /* unit: a memory output; a: offset */
    RECORD_SEND,       /* size: how many nibbles, less one; a: the nibbles */
    RECORD_RECV,       /* size: how many nibbles, less one */
    RECORD_RESET,
    RECORD_RELOAD,
    RECORD_REWIND,    /* a: cycles */
    RECORD_LONG_WAIT, /* a: seconds; only the first in an input counts */
    /* Those kinds are the low four bits of the byte. With 0E there, the whole byte is the kind. */
    /* A RECORD_OPTION reaches only the options and choices of the device's first release, and
     * small data. This reaches them all, and data of any size and pattern. */
    RECORD_ANY_OPTION = 0x0E,
    /* The records up to the next of these run `a` times, at least once. */
    RECORD_BLOCK = 0x1E,
    /* Waits until `b` cycles before the next multiple of 2^`a`, if the oracle has no next event. */
    RECORD_JUMP = 0x2E
    /* The rest do nothing. */
} record_kind;

/* In the size of an access: 0, 1 or 2 for its width, and a flag for repeated writes. */
#define RECORD_WIDTH_BITS 0x03
#define RECORD_COUNTS_UP 0x80

/* A data option has its pattern in the low byte of b. Its patch has the offset in the rest of b,
 * the word in c, and the count in size. */
#define RECORD_PATCH_SHIFT 8

enum { FIELD_A, FIELD_B, FIELD_C, FIELD_COUNT };

typedef struct record {
    uint8_t kind;
    uint8_t unit;
    uint8_t size;
    uint8_t repeats;                /* times after the first */
    uint8_t fields[FIELD_COUNT][4]; /* little-endian */
} record;

static inline size_t record_count(size_t bytes) {
    return bytes / sizeof(record) < RECORD_MAX_COUNT ? bytes / sizeof(record) : RECORD_MAX_COUNT;
}

/* Both kinds of option give RECORD_OPTION. */
static inline record_kind record_kind_of(const record *r) {
    if (r->kind % 16 != RECORD_ANY_OPTION) {
        return (record_kind)(r->kind % 16);
    }
    return r->kind == RECORD_ANY_OPTION ? RECORD_OPTION : (record_kind)r->kind;
}

static inline bool record_is_access(const record *r) {
    return record_kind_of(r) >= RECORD_WRITE && record_kind_of(r) <= RECORD_UNTIL;
}

static inline uint32_t record_field(const record *r, int field) {
    const uint8_t *bytes = r->fields[field];
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static inline void record_set_field(record *r, int field, uint32_t value) {
    for (int i = 0; i < 4; i++) {
        r->fields[field][i] = (uint8_t)(value >> (8 * i));
    }
}

static inline uint32_t record_width(const record *r) {
    return r->size & 2 ? 32 : r->size & 1 ? 16 : 8;
}

static inline uint8_t record_size_for_width(uint32_t width) {
    return (uint8_t)(width / 16);
}

static inline uint32_t record_nibbles(const record *r) {
    return r->size % RECORD_MAX_NIBBLES + 1U;
}

/* 1 for any record but a RECORD_BLOCK. */
static inline uint32_t record_rounds(const record *r) {
    uint32_t rounds = r->kind == RECORD_BLOCK ? record_field(r, FIELD_A) : 1;
    return rounds == 0 ? 1 : rounds < RECORD_MAX_ROUNDS ? rounds : RECORD_MAX_ROUNDS;
}

/* The place of the next RECORD_BLOCK after `first`, or `count`. */
size_t block_end(const record *records, size_t count, size_t first);
uint32_t records_most_rounds(const record *records, size_t count);

record record_make(record_kind kind, uint32_t unit, uint32_t size, uint32_t a, uint32_t b,
                   uint32_t c);

/* Gathers the options, wherever they stand; the last of each wins. One that a foreign device does
 * not support gives way to one that it does. */
void records_case(const subject *tested, const record *records, size_t count, trace_case *current);

/* Whether a RECORD_OPTION can hold this, or it takes a RECORD_ANY_OPTION. */
bool fits_plain_record(const subject *tested, uint32_t option, const trace_setting *setting);

/* Makes one option's setting one that a foreign device supports. */
void fit_setting(const subject *tested, uint32_t option, trace_setting *setting);

/* The values of a RECORD_SET, each within its argument's range. Returns how many, below 256. */
uint32_t record_values(const record *r, const ferry_input *input, uint32_t *values);

#ifdef __cplusplus
}
#endif

#endif
