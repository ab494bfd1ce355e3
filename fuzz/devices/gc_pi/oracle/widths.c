/* The table of registers, and access widths: PI-24 to PI-26. */
#include "fuzz/devices/gc_pi/oracle/model.h"

enum {
    CAUSE = 0x0C003000,
    MASK = 0x0C003004,
    FIFO_START = 0x0C00300C,
    FIFO_END = 0x0C003010,
    FIFO_CURRENT = 0x0C003014,
    FIFO_ABORT = 0x0C003018,
    ERROR_CODE = 0x0C00301C,
    ERROR_ADDRESS = 0x0C003020,
    RESET_CODE = 0x0C003024,
    UNKNOWN_28 = 0x0C003028,
    REVISION = 0x0C00302C,
    DRIVE_STRENGTH = 0x0C003030
};

/* Returns the whole register, and claims the bits in `lanes`. */
static uint32_t read_register(pi_model *pi, uint32_t address, access_lanes lanes) {
    oracle_notes *notes = &pi->notes;
    const pi_state *state = &pi->state;
    switch (address) {
    case CAUSE: return pi_read_cause(pi, lanes);
    case MASK: return pi_read_mask(pi, lanes);
    case FIFO_START: oracle_claim_stored(notes, UINT32_MAX, START, ACCESS); return state->start;
    case FIFO_END: oracle_claim_stored(notes, UINT32_MAX, END, ACCESS); return state->end;
    case FIFO_CURRENT: return pi_read_current(pi, lanes);
    case ERROR_CODE:
        oracle_claim_stored(notes, UINT32_MAX, LAST_CODE, ACCESS);
        return state->error_code;
    case ERROR_ADDRESS:
        oracle_claim_stored(notes, UINT32_MAX, LAST_ADDRESS, ACCESS);
        return state->error_address;
    case RESET_CODE:
        oracle_claim_stored(notes, UINT32_MAX, CODE_BITS, ACCESS);
        oracle_claim_stored(notes, in_lanes(RESET_LINES, lanes), LINE_BITS, ACCESS);
        return pi->reset_code | state->reset_lines;
    case UNKNOWN_28: oracle_claim(notes, PI_22C, UINT32_MAX, 0); return state->unknown_28;
    case REVISION:
        oracle_claim(notes, PI_23B, UINT32_MAX, 0);
        oracle_claim(notes, PI_23, in_lanes(0x0FFFFFFE, lanes), ACCESS);
        return 0x246500B1;
    case DRIVE_STRENGTH: oracle_claim(notes, PI_22C, UINT32_MAX, 0); return state->drive_strength;
    default: oracle_claim(notes, PI_26, UINT32_MAX, 0); return 0;
    }
}

static void write_register(pi_model *pi, uint32_t address, uint32_t value) {
    pi_state *state = &pi->state;
    switch (address) {
    case CAUSE: pi_write_cause(pi, value); break;
    case MASK:
        state->mask = value;
        oracle_apply(&pi->notes, PI_01, MASK_BITS, ACCESS);
        break;
    case FIFO_START: pi_write_bound(pi, &state->start, START, value); break;
    case FIFO_END: pi_write_bound(pi, &state->end, END, value); break;
    case FIFO_CURRENT: pi_write_current(pi, value); break;
    case FIFO_ABORT: pi_write_abort(pi, value); break;
    case ERROR_CODE: pi_write_error_code(pi, value); break;
    case ERROR_ADDRESS: oracle_apply(&pi->notes, PI_22B, LAST_ADDRESS, 0); break;
    case RESET_CODE: pi_write_reset_code(pi, value); break;
    case UNKNOWN_28: state->unknown_28 = value & 0x000003FF; break; /* PI-22c */
    case REVISION: oracle_cite(&pi->notes, PI_23); break;
    case DRIVE_STRENGTH: state->drive_strength = value & 0x07FFFFFF; break; /* PI-22c */
    default: oracle_cite(&pi->notes, PI_26); break;
    }
}

/* The page has no rule for this. Any everyday rule will do, since a `from` passes none on. */
static void note_usual_width(pi_model *pi) {
    oracle_mark(&pi->notes, PI_01, ACCESS, 0);
}

uint32_t pi_read(void *self, ferry_time now, uint32_t port, uint32_t address, uint32_t width) {
    (void)now;
    (void)port;
    pi_model *pi = self;
    const access_lanes lanes = {32 - width - address % 4 * 8, width};
    if (width == 16) {
        oracle_apply(&pi->notes, PI_24, ACCESS, 0);
    } else {
        note_usual_width(pi);
    }
    const uint32_t whole = read_register(pi, address - address % 4, lanes);
    if (width == 8) {
        oracle_claim(&pi->notes, PI_25, 0xFF, 0);
    }
    return in_lanes(whole, lanes);
}

void pi_write(void *self, ferry_time now, uint32_t port, uint32_t address, uint32_t width,
              uint32_t value) {
    (void)now;
    (void)port;
    pi_model *pi = self;
    if (address >= GATHER_PIPE && address <= GATHER_PIPE_LAST) {
        pi_write_pipe(pi, address, width, value);
    } else if (width == 32) {
        note_usual_width(pi);
        write_register(pi, address, value);
    } else {
        oracle_apply(&pi->notes, PI_25B, ACCESS, 0);
        write_register(pi, address - address % 4, repeat_across_word(value, width));
    }
}
