/* Addresses and widths. */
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

typedef struct register_read {
    oracle_notes *notes;
    register_part part;
} register_read;

static uint32_t read_bits(register_read read, uint32_t bits, uint32_t value, uint32_t why) {
    return claim_field(read.notes, read.part, bits, value, why);
}

/* Bits that merely hold a value, so that a wrong half of them is put down to the width. */
static uint32_t read_stored(register_read read, uint32_t bits, uint32_t value, uint32_t why) {
    return read_bits(read, bits, value, read.part.width == 16 ? given(PI_24, why) : why);
}

static uint32_t read_whole(register_read read, explained stored) {
    return read_stored(read, UINT32_MAX, stored.value, stored.why);
}

static uint32_t read_cause(const pi_model *pi, register_read read) {
    uint32_t value = read_bits(read, UINT32_MAX, 0, PI_07);
    for (uint32_t bit = 0; bit < pi->layout.source_count; bit++) {
        const irq_source source = pi->state.sources[bit];
        value |= read_bits(read, 1U << bit, source.set ? UINT32_MAX : 0, source.why);
    }
    return value | read_bits(read, BUTTON_RELEASED, pi->state.pressed ? 0 : UINT32_MAX, PI_05);
}

static uint32_t read_mask(const pi_model *pi, register_read read) {
    read_bits(read, UINT32_MAX, 0, PI_07);
    return read_stored(read, pi_source_bits(pi), pi->state.mask.value, pi->state.mask.why);
}

static uint32_t read_pointer(const pi_model *pi, register_read read, ring_pointer pointer) {
    read_bits(read, UINT32_MAX, 0, given(PI_09, pointer.why));
    return pointer.why == PI_09
               ? read_stored(read, pi->layout.address_field, pointer.address, pointer.why)
               : read_bits(read, pi->layout.address_field, pointer.address, pointer.why);
}

static uint32_t read_current(const pi_model *pi, register_read read) {
    const explained wrapped = pi->state.wrapped;
    const uint32_t address = read_pointer(pi, read, pi->state.current);
    return address |
           read_bits(read, pi->layout.wrapped_flag, wrapped.value ? UINT32_MAX : 0, wrapped.why);
}

static uint32_t read_reset_code(const pi_model *pi, register_read read) {
    const explained lines = pi->state.reset_lines;
    const uint32_t code = read_whole(read, pi->reset_code);
    return code | read_stored(read, RESET_LINES, lines.value, lines.why);
}

static uint32_t read_register(const pi_model *pi, register_read read, uint32_t address) {
    const pi_state *state = &pi->state;
    switch (address) {
    case CAUSE: return read_cause(pi, read);
    case MASK: return read_mask(pi, read);
    case FIFO_START: return read_pointer(pi, read, state->start);
    case FIFO_END: return read_pointer(pi, read, state->end);
    case FIFO_CURRENT: return read_current(pi, read);
    case ERROR_CODE: return read_whole(read, state->error_code);
    case ERROR_ADDRESS: return read_whole(read, state->error_address);
    case RESET_CODE: return read_reset_code(pi, read);
    case UNKNOWN_28: return read_whole(read, state->unknown_28);
    case REVISION: return read_whole(read, (explained){0x246500B1, PI_23});
    case DRIVE_STRENGTH: return read_whole(read, state->drive_strength);
    default: return read_whole(read, (explained){0, PI_26});
    }
}

static void write_reset_code(pi_model *pi, uint32_t value, uint32_t rule) {
    pi->reset_code = (explained){value & ~(uint32_t)RESET_LINES, rule};
    pi->state.reset_lines = (explained){value & RESET_LINES, rule};
    pulse(&pi->state.resets, ~value & RESET_LINES, rule);
}

static void write_register(pi_model *pi, uint32_t address, uint32_t value, uint32_t width_rule) {
    pi_state *state = &pi->state;
    switch (address) {
    case CAUSE: pi_write_cause(pi, value, width_rule); break;
    case MASK: state->mask = (explained){value, given(PI_01, width_rule)}; break;
    case FIFO_START: pi_write_bound(pi, &state->start, value, width_rule); break;
    case FIFO_END: pi_write_bound(pi, &state->end, value, width_rule); break;
    case FIFO_CURRENT: pi_write_current(pi, value, width_rule); break;
    case FIFO_ABORT: pi_write_abort(pi, value, width_rule); break;
    case ERROR_CODE: pi_write_error_code(state, value); break;
    case ERROR_ADDRESS: state->error_address.why = PI_22B; break;
    case RESET_CODE: write_reset_code(pi, value, given(PI_21, width_rule)); break;
    case UNKNOWN_28: state->unknown_28.value = value & 0x000003FF; break;
    case REVISION: oracle_cite(&pi->notes, PI_23); break;
    case DRIVE_STRENGTH: state->drive_strength.value = value & 0x07FFFFFF; break;
    default: oracle_cite(&pi->notes, PI_26); break;
    }
}

uint32_t pi_read_address(pi_model *pi, uint32_t address, uint32_t width) {
    const register_read read = {&pi->notes, {32 - width - address % 4 * 8, width}};
    const uint32_t value = read_register(pi, read, address - address % 4);
    if (width == 16) {
        oracle_cite(&pi->notes, PI_24);
    } else if (width == 8) {
        old_claim(&pi->notes, PI_25, 0xFF);
    }
    return value;
}

void pi_write_address(pi_model *pi, uint32_t address, uint32_t width, uint32_t value) {
    if (address >= GATHER_PIPE && address <= GATHER_PIPE_LAST) {
        pi_write_pipe(pi, address, width, value);
    } else if (width == 32) {
        write_register(pi, address, value, PI_01); /* any undisputed rule stands for "no doubt" */
    } else {
        oracle_cite(&pi->notes, PI_25B);
        write_register(pi, address - address % 4, repeat_across_word(value, width), PI_25B);
    }
}
