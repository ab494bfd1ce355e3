/* The ring in RAM, and the gather pipe that feeds it. */
#include "fuzz/devices/gc_pi/oracle/model.h"

#include <string.h>

enum { RAM2_ADDRESS = 0x10000000 };

/* `rule`, unless the fault more likely lies in a pointer that it used. */
static uint32_t given_pointer(uint32_t rule, ring_pointer pointer) {
    const bool everyday = !pi_rules[rule].corner && !is_disputed(rule);
    return given(pointer.trimmed && everyday ? PI_09 : rule, pointer.why);
}

/* The ring */

static void store_burst(pi_model *pi, const uint8_t *bytes, uint32_t rule) {
    const uint32_t address = pi->state.current.address;
    const bool in_ram2 = address >= RAM2_ADDRESS;
    const uint32_t within = in_ram2 ? address - RAM2_ADDRESS : address;
    const uint32_t offset = in_ram2 ? pi->ram_size + within : within;
    if (within + BURST_BYTES <= (in_ram2 ? pi->ram2_size : pi->ram_size)) {
        memcpy(pi->memory + offset, bytes, BURST_BYTES);
        pulse(&pi->state.dropped, 0, rule);
    } else {
        rule = PI_16B;
        oracle_cite(&pi->notes, rule);
        pulse(&pi->state.dropped, 1, rule);
        pi->state.current.why = pi->state.burst_count.why = rule;
    }
    pi->history[pi->history_length++ % REMEMBERED_BURSTS] = (burst_record){offset, rule};
    keep(&pi->other_memory_why, rule); /* a device that stored it elsewhere broke the same rule */
}

static void move_current(pi_model *pi, uint32_t origin) {
    pi_state *state = &pi->state;
    const uint32_t address = state->current.address;
    const uint32_t next = (address + BURST_BYTES) & pi->layout.address_field;
    const bool wraps = (pi->layout.legacy ? next : address) == state->end.address;

    uint32_t rule = pi->layout.legacy ? PI_29 : PI_11;
    if (!wraps && next == 0) {
        rule = PI_16;
        oracle_cite(&pi->notes, rule);
    } else if (!wraps && address > state->end.address) {
        rule = PI_12;
    }
    rule = given(given_pointer(given_pointer(rule, state->current), state->end), origin);

    if (wraps) {
        state->current = state->start;
        state->current.why = given_pointer(rule, state->start);
        state->wrapped = (explained){true, given(PI_13, rule)};
    } else {
        state->current.address = next;
        state->current.why = rule;
        keep(&state->wrapped.why, state->wrapped.value ? given(PI_14, rule) : rule);
    }
}

/* `origin` is the rule that gave the burst these bytes. */
static void burst(pi_model *pi, const uint8_t *bytes, uint32_t origin) {
    pi_state *state = &pi->state;
    const uint32_t placed_by = state->current.why;
    const bool moved_here = placed_by == PI_11 || placed_by == PI_12 || placed_by == PI_29;
    const uint32_t rule = origin == PI_10 && moved_here ? placed_by : origin;
    state->burst_count.value++;
    keep(&state->burst_count.why, given(PI_19, origin));
    store_burst(pi, bytes, given_pointer(rule, state->current));
    move_current(pi, origin);
}

void pi_burst_of_words(pi_model *pi, const uint32_t *words) {
    uint8_t bytes[BURST_BYTES];
    for (size_t i = 0; i < BURST_WORDS; i++) {
        const uint32_t word = words[i];
        bytes[4 * i] = (uint8_t)(word >> 24);
        bytes[4 * i + 1] = (uint8_t)(word >> 16);
        bytes[4 * i + 2] = (uint8_t)(word >> 8);
        bytes[4 * i + 3] = (uint8_t)word;
    }
    burst(pi, bytes, PI_10);
}

void pi_burst_of_series(pi_model *pi, uint32_t first, uint32_t step) {
    uint32_t words[BURST_WORDS];
    for (uint32_t i = 0; i < BURST_WORDS; i++) {
        words[i] = first + i * step;
    }
    pi_burst_of_words(pi, words);
}

static ring_pointer written_pointer(const pi_model *pi, uint32_t value, uint32_t width_rule) {
    const uint32_t field = pi->layout.address_field;
    return (ring_pointer){value & field, given(PI_09, width_rule), value >= field + BURST_BYTES};
}

void pi_write_bound(pi_model *pi, ring_pointer *bound, uint32_t value, uint32_t width_rule) {
    *bound = written_pointer(pi, value, width_rule);
    keep(&pi->state.current.why, PI_10);
    keep(&pi->state.wrapped.why, PI_10);
}

void pi_write_current(pi_model *pi, uint32_t value, uint32_t width_rule) {
    const uint32_t rule = value & pi->layout.wrapped_flag ? PI_15 : PI_14;
    pi->state.current = written_pointer(pi, value, width_rule);
    pi->state.wrapped = (explained){false, given(rule, width_rule)};
    if (rule == PI_15) {
        pi->state.current.why = rule; /* where the bit is kept, it may count as address */
    }
}

explained pi_ram_word(const pi_model *pi, uint32_t offset) {
    const uint64_t end = (uint64_t)offset + 4;
    explained word = {0, pi->other_memory_why};
    if (end <= pi->ram_size + pi->ram2_size) {
        for (uint32_t i = 0; i < 4; i++) {
            word.value = word.value << 8 | pi->memory[offset + i];
        }
    }
    for (uint64_t age = 1; age <= pi->history_length && age <= REMEMBERED_BURSTS; age++) {
        const burst_record record = pi->history[(pi->history_length - age) % REMEMBERED_BURSTS];
        if (record.offset < end && offset < record.offset + BURST_BYTES) {
            word.why = record.why;
            break;
        }
    }
    return word;
}

/* The gather pipe */

void pi_write_pipe(pi_model *pi, uint32_t address, uint32_t width, uint32_t value) {
    pi_state *state = &pi->state;
    explained *waiting = &state->pipe_bytes;
    if (address != GATHER_PIPE) {
        oracle_cite(&pi->notes, PI_18);
        keep(&waiting->why, PI_18);
    } else if (waiting->why == PI_27) {
        waiting->why = PI_17;
    }
    if (is_disputed(waiting->why)) {
        /* A pipe that kept other bytes may send its burst now. */
        state->current.why = state->wrapped.why = state->burst_count.why = waiting->why;
        pi->other_memory_why = waiting->why;
    }
    for (uint32_t left = width / 8; left > 0; left--) {
        state->pipe[waiting->value++] = (uint8_t)(value >> (left - 1) * 8);
        if (waiting->value == BURST_BYTES) {
            burst(pi, state->pipe, waiting->why);
            *waiting = (explained){0, given(PI_17, waiting->why)};
        }
    }
}

void pi_empty_pipe(pi_model *pi, uint32_t rule) {
    if (pi->state.pipe_bytes.value != 0) {
        oracle_cite(&pi->notes, rule);
        pi->state.pipe_bytes = (explained){0, rule};
    }
}

void pi_write_abort(pi_model *pi, uint32_t value, uint32_t width_rule) {
    pi_state *state = &pi->state;
    pulse(&state->abort, value & 1, given(PI_20, width_rule));
    if (value & 1) {
        pi_empty_pipe(pi, PI_20B);
        state->start.why = state->end.why = state->current.why = state->wrapped.why = PI_20B;
    }
}
