/* The oracle for docs/spec/gc-pi.md: its state, and what its parts ask of each other. */
#ifndef FERRY_FUZZ_DEVICES_GC_PI_ORACLE_MODEL_H
#define FERRY_FUZZ_DEVICES_GC_PI_ORACLE_MODEL_H

#include "fuzz/devices/gc_pi/oracle/rules.h"

enum { GATHER_PIPE = 0x0C008000, GATHER_PIPE_LAST = 0x0C008FFF };

enum {
    SOURCE_BUS_ERROR = 0,
    SOURCE_BUTTON = 1,
    SOURCE_DEBUGGER = 12,
    SOURCE_HIGH_SPEED_PORT = 13,
    SOURCE_HOLLYWOOD = 14,
    SOURCE_COUNT = 15,
    BUTTON_RELEASED = 1 << 16
};

enum { BURST_BYTES = 32, BURST_WORDS = 8, REMEMBERED_BURSTS = 64, RESET_LINES = 7 };

typedef struct model_layout {
    uint32_t source_count;
    uint32_t address_field;
    uint32_t wrapped_flag;
    bool legacy;
} model_layout;

typedef struct irq_source {
    bool set;
    uint32_t why;
    uint32_t irq_why; /* PI-02 while the bit is simply what `source` last gave */
} irq_source;

typedef struct ring_pointer {
    uint32_t address;
    uint32_t why;
    bool trimmed; /* it was written with bits above the field, which a device may have kept */
} ring_pointer;

/* Everything that a reset returns to its power-on value. */
typedef struct pi_state {
    irq_source sources[SOURCE_COUNT];
    bool pressed;
    explained mask; /* as written */
    ring_pointer start, end, current;
    explained wrapped;
    uint8_t pipe[BURST_BYTES];
    explained pipe_bytes;
    explained burst_count;
    explained error_code, error_address;
    bool error_reported;
    explained reset_lines, unknown_28, drive_strength;
    explained dropped, abort, resets;
} pi_state;

typedef struct burst_record {
    uint32_t offset;
    uint32_t why;
} burst_record;

typedef struct pi_model {
    oracle_notes notes;
    model_layout layout;
    uint8_t *memory;
    uint32_t ram_size, ram2_size;
    pi_state state;
    explained reset_code;
    burst_record history[REMEMBERED_BURSTS]; /* for blame alone; the oldest are overwritten */
    uint64_t history_length;
    uint32_t other_memory_why;
} pi_model;

static inline uint32_t pi_source_bits(const pi_model *pi) {
    return (1U << pi->layout.source_count) - 1;
}

/* Adds `bits`, which may be none, to a pulse output. */
static inline void pulse(explained *output, uint32_t bits, uint32_t rule) {
    if (bits != 0 || output->value == 0 || is_disputed(rule)) {
        keep(&output->why, rule);
    }
    output->value |= bits;
}

/* interrupts.c */
void pi_drive_source(pi_model *pi, uint32_t bit, bool level);
void pi_drive_button(pi_model *pi, bool pressed);
void pi_report_error(pi_model *pi, uint32_t code, uint32_t address);
void pi_write_error_code(pi_state *state, uint32_t value);
void pi_write_cause(pi_model *pi, uint32_t value, uint32_t width_rule);
explained pi_irq_line(const pi_model *pi);

/* ring.c */
void pi_burst_of_words(pi_model *pi, const uint32_t *words);
void pi_burst_of_series(pi_model *pi, uint32_t first, uint32_t step);
void pi_write_bound(pi_model *pi, ring_pointer *bound, uint32_t value, uint32_t width_rule);
void pi_write_current(pi_model *pi, uint32_t value, uint32_t width_rule);
explained pi_ram_word(const pi_model *pi, uint32_t offset);
void pi_write_pipe(pi_model *pi, uint32_t address, uint32_t width, uint32_t value);
void pi_empty_pipe(pi_model *pi, uint32_t rule);
void pi_write_abort(pi_model *pi, uint32_t value, uint32_t width_rule);

/* registers.c */
uint32_t pi_read_address(pi_model *pi, uint32_t address, uint32_t width);
void pi_write_address(pi_model *pi, uint32_t address, uint32_t width, uint32_t value);

#endif
