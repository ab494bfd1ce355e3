/* One line of a trace (docs/traces.md), with its names turned into indexes of a description. */
#ifndef FERRY_FUZZ_TRACE_STATEMENT_H
#define FERRY_FUZZ_TRACE_STATEMENT_H

#include "ferry/device.h"
#include "fuzz/trace/pattern.h"
#include "fuzz/trace/text.h"

#ifdef __cplusplus
extern "C" {
#endif

#define TRACE_MAX_OPTIONS 16
#define TRACE_MAX_SIGNALS 32 /* inputs, and as many outputs */
#define TRACE_MAX_VALUES 1024
#define TRACE_MAX_REPEAT 1000000
#define TRACE_MAX_RESTARTS 1000 /* repeats of reset or reload */
#define TRACE_MAX_SECONDS 60 /* of emulated time, in any statement but `wait`, with its repeats */
#define TRACE_MAX_CYCLES (UINT64_C(1) << 62) /* of a case's clock */
#define TRACE_MAX_BLOCK 4096                 /* statements between `repeat N` and `end` */
#define TRACE_MAX_BLOCK_REPEAT 100000000     /* a block's rounds, times a statement's repeats */
#define TRACE_UNTIL_SECONDS 10

/* An option as a trace gives it. All zeros is the default. */
typedef struct trace_setting {
    uint32_t number;       /* a number, the index of a choice, or the size of generated data */
    trace_pattern pattern; /* of generated data */
    pattern_patch patch;
    const char *path; /* of data in a file, or NULL */
} trace_setting;

/* A `device` line. */
typedef struct trace_case {
    const ferry_device *device;
    trace_setting settings[TRACE_MAX_OPTIONS]; /* in the order of device->options */
} trace_case;

typedef enum statement_kind {
    STATEMENT_DEVICE,
    STATEMENT_WRITE,
    STATEMENT_READ,
    STATEMENT_UNTIL,
    STATEMENT_WAIT,
    STATEMENT_REWIND,
    STATEMENT_DUE,
    STATEMENT_SET,
    STATEMENT_GET,
    STATEMENT_SEND,
    STATEMENT_RECV,
    STATEMENT_RESET,
    STATEMENT_RELOAD
} statement_kind;

typedef struct statement {
    statement_kind kind;
    uint32_t times;   /* from `repeat`; otherwise 1 */
    uint32_t port;    /* write, read, until */
    uint32_t width;   /* write, read, until, get: bits in the value */
    uint32_t address; /* write, read, until; for get, the offset of a memory output */
    bool stray;       /* the address is outside the device */
    bool expects;     /* read, until, get: there is a value to compare */
    bool unequal;     /* some bit of the mask must differ from that value */
    bool polls;       /* get: it is repeated, as an until is, until it matches */
    uint32_t value;   /* written, or expected */
    uint32_t mask;    /* the bits to compare */
    uint64_t cycles;  /* wait, rewind, due */
    uint32_t signal;  /* set: the input; get: the output */
    uint32_t value_count;
    const uint32_t *values; /* set: its arguments; send, recv: nibbles */
    const uint32_t *masks;  /* recv: the bits to compare of each nibble, or NULL for all */
} statement;

static inline uint32_t width_mask(uint32_t width) {
    return width < 32 ? (1U << width) - 1 : UINT32_MAX;
}

static inline uint32_t align_to_width(uint32_t address, uint32_t width) {
    return address & ~(width / 8 - 1);
}

/* The bits of `value` that are not as the statement expects. */
static inline uint32_t statement_mismatch(const statement *s, uint32_t value) {
    return (value ^ s->value) & s->mask;
}

/* Appends the statement as a trace has it, without `repeat` or a line end. */
void statement_print(text *out, const trace_case *current, const statement *s);
/* Appends what follows `send` or `recv`. */
void statement_print_nibbles(text *out, const statement *s);

/* Names what a statement looks at: a register, an output or the link. */
const char *statement_subject(const trace_case *current, const statement *s);

/* How many hexadecimal digits show the statement's value. */
int statement_digits(const statement *s);

#ifdef __cplusplus
}
#endif

#endif
