/* The oracle for docs/spec/gc-pi.md: its state, and what its files ask of each other.
 *
 * Each file follows a section of the page. The rules of the older layout stand beside those that
 * they replace. The oracle_ calls change no value: they say which rule is acting, so that a wrong
 * bit can be blamed on it (fuzz/oracle/notes.h). */
#ifndef FERRY_FUZZ_DEVICES_GC_PI_ORACLE_MODEL_H
#define FERRY_FUZZ_DEVICES_GC_PI_ORACLE_MODEL_H

#include "fuzz/oracle/lanes.h"
#include "fuzz/oracle/oracle.h"

enum {
#define RULE RULE_INDEX
#include "fuzz/devices/gc_pi/oracle/rules.inc"
#undef RULE
};

enum { GATHER_PIPE = 0x0C008000, GATHER_PIPE_LAST = 0x0C008FFF };
enum { BURST_BYTES = 32, BURST_WORDS = 8, RESET_LINES = 7, RESET_DRIVE = 1 << 2 };

/* A column of the table of models. */
typedef struct model_layout {
    uint32_t sources, latching, address_field, wrapped_flag;
    uint32_t stored_lines, pulsing_lines; /* of bits 0 to 2 of RESET_CODE */
    bool wii, legacy;
} model_layout;

/* Everything that a reset returns to its power-on value. */
typedef struct pi_state {
    uint32_t cause; /* the sources' bits */
    uint32_t mask;  /* as written */
    bool pressed;
    uint32_t start, end, current;
    bool wrapped;
    uint8_t pipe[BURST_BYTES];
    uint32_t pipe_bytes, burst_count;
    uint32_t reset_lines; /* bits 0 to 2 of RESET_CODE */
    bool error_reported;
    uint32_t error_code, error_address, unknown_28, drive_strength;
    uint32_t dropped, abort, resets; /* pulses that the host has not collected */
} pi_state;

typedef struct pi_model {
    oracle_notes notes;
    model_layout layout;
    uint8_t *memory;
    uint32_t ram_size, ram2_size;
    uint32_t reset_code; /* bits 3 to 31 of RESET_CODE */
    pi_state state;
} pi_model;

/* The parts. The notes remember one rule for each. A part that rests on a disputed rule is "in
 * doubt", and so is whatever is worked out from it. */
enum {
    SOURCES = 0x7FFF, /* each source is a part, and its bit is that of CAUSE (PI-01) */
    BUS_ERROR = ORACLE_PART(0),
    BUTTON = ORACLE_PART(1),
    DEBUGGER = ORACLE_PART(12),
    HIGH_SPEED_PORT = ORACLE_PART(13),
    HOLLYWOOD = ORACLE_PART(14),
    MASK_BITS = ORACLE_PART(15),
    START = ORACLE_PART(16),
    END = ORACLE_PART(17),
    CURRENT = ORACLE_PART(18),
    WRAPPED = ORACLE_PART(19),
    BLANK_RAM = ORACLE_PART(20), /* where a burst that went astray would show */
    PIPE = ORACLE_PART(21),
    BURST_COUNT = ORACLE_PART(22),
    CODE_BITS = ORACLE_PART(23),    /* `reset_code` */
    LINE_BITS = ORACLE_PART(24),    /* `reset_lines` */
    LAST_CODE = ORACLE_PART(25),    /* ERROR_CODE */
    LAST_ADDRESS = ORACLE_PART(26), /* ERROR_ADDRESS */
    DROPPED = ORACLE_PART(27),      /* this and the next two are the pulses */
    ABORT = ORACLE_PART(28),
    RESETS = ORACLE_PART(29),
    ACCESS = ORACLE_PART(30) /* the one being made: its width, or the byte of RAM that it reads */
};

/* interrupts.c */
bool pi_irq_line(pi_model *pi);
void pi_drive_source(pi_model *pi, uint32_t bit, bool level);
void pi_write_cause(pi_model *pi, uint32_t value);
void pi_drive_button(pi_model *pi, bool pressed);
uint32_t pi_read_cause(pi_model *pi, access_lanes lanes);
uint32_t pi_read_mask(pi_model *pi, access_lanes lanes);
void pi_raise_bus_error(pi_model *pi);

/* ring.c */
void pi_write_bound(pi_model *pi, uint32_t *bound, oracle_parts part, uint32_t value);
uint32_t pi_read_current(pi_model *pi, access_lanes lanes);
void pi_burst(pi_model *pi, const uint8_t *bytes, oracle_parts from);
void pi_write_current(pi_model *pi, uint32_t value);
uint32_t pi_ram_word(pi_model *pi, uint32_t offset);

/* pipe.c */
void pi_write_pipe(pi_model *pi, uint32_t address, uint32_t width, uint32_t value);
void pi_reset_pipe(pi_model *pi);
void pi_burst_of_words(pi_model *pi, const uint32_t *words);
void pi_burst_of_series(pi_model *pi, uint32_t first, uint32_t step);

/* registers.c */
void pi_write_abort(pi_model *pi, uint32_t value);
uint32_t pi_reset_code_rule(const pi_model *pi);
void pi_write_reset_code(pi_model *pi, uint32_t value);
void pi_claim_resets(pi_model *pi);
void pi_report_error(pi_model *pi, uint32_t code, uint32_t address);
void pi_write_error_code(pi_model *pi, uint32_t value);

/* widths.c */
uint32_t pi_read(void *self, ferry_time now, uint32_t port, uint32_t address, uint32_t width);
void pi_write(void *self, ferry_time now, uint32_t port, uint32_t address, uint32_t width,
              uint32_t value);

#endif
