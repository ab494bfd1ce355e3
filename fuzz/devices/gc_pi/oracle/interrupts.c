/* The interrupt sources, and the line that they drive. */
#include "fuzz/devices/gc_pi/oracle/model.h"

static uint32_t source_rule(const pi_model *pi, uint32_t source) {
    switch (source) {
    case SOURCE_BUS_ERROR:
    case SOURCE_BUTTON:
    case SOURCE_DEBUGGER: return pi->layout.legacy ? PI_28 : PI_03;
    case SOURCE_HIGH_SPEED_PORT: return pi->layout.legacy ? PI_28 : PI_03B;
    case SOURCE_HOLLYWOOD: return PI_04B;
    default: return PI_04;
    }
}

static bool latches(const pi_model *pi, uint32_t source) {
    return source_rule(pi, source) == PI_03 || source_rule(pi, source) == PI_03B;
}

static void put_source(irq_source *source, bool set, uint32_t rule) {
    *source = (irq_source){set, rule, rule};
}

static void keep_source(irq_source *source, uint32_t rule) {
    put_source(source, source->set, given(rule, source->why));
}

void pi_drive_source(pi_model *pi, uint32_t bit, bool level) {
    irq_source *source = &pi->state.sources[bit];
    const uint32_t rule = source_rule(pi, bit);
    if (bit >= pi->layout.source_count) {
        oracle_cite(&pi->notes, PI_01);
    } else if (level || !latches(pi, bit)) {
        *source = (irq_source){level, rule, level ? given(PI_02, rule) : rule};
    } else if (source->set) {
        keep_source(source, rule);
    }
}

void pi_drive_button(pi_model *pi, bool pressed) {
    irq_source *source = &pi->state.sources[SOURCE_BUTTON];
    if (pi->layout.legacy) {
        put_source(source, pressed, PI_28B);
    } else if (pressed && !pi->state.pressed) {
        put_source(source, true, PI_06);
    } else {
        keep_source(source, PI_06);
    }
    pi->state.pressed = pressed;
}

void pi_report_error(pi_model *pi, uint32_t code, uint32_t address) {
    pi_state *state = &pi->state;
    const uint32_t rule = state->error_reported || state->error_code.value != 0 ? PI_22B : PI_22;
    put_source(&state->sources[SOURCE_BUS_ERROR], true, pi->layout.legacy ? PI_28B : PI_08);
    state->error_code = (explained){code, rule};
    state->error_address = (explained){address, rule};
    state->error_reported = true;
}

void pi_write_error_code(pi_state *state, uint32_t value) {
    irq_source *bus_error = &state->sources[SOURCE_BUS_ERROR];
    state->error_code = (explained){value & 7, PI_22B};
    keep_source(bus_error, PI_22B);
}

void pi_write_cause(pi_model *pi, uint32_t value, uint32_t width_rule) {
    pi_state *state = &pi->state;
    for (uint32_t bit = 0; bit < pi->layout.source_count; bit++) {
        irq_source *source = &state->sources[bit];
        const uint32_t rule = given(pi->layout.legacy ? PI_28 : source_rule(pi, bit), width_rule);
        const bool written = value >> bit & 1;
        if (written && latches(pi, bit)) {
            put_source(source, false, rule);
        } else if (written || source->set) {
            keep_source(source, rule);
        }
    }
    if ((value >> SOURCE_BUS_ERROR & 1) && !pi->layout.legacy) {
        state->error_code.why = state->error_address.why = PI_22B;
    }
}

explained pi_irq_line(const pi_model *pi) {
    const pi_state *state = &pi->state;
    explained line = {false, PI_02};
    const uint32_t enabled = state->mask.value & pi_source_bits(pi);
    for (uint32_t bit = 0; enabled >> bit != 0; bit++) {
        if (!(enabled >> bit & 1)) {
            continue;
        }
        const irq_source source = state->sources[bit];
        /* One undisputed source is reason enough for a 1; a 0 rests on all that are enabled. */
        if (source.set && (!line.value || is_disputed(line.why))) {
            line = (explained){true, source.irq_why};
        } else if (!line.value) {
            keep(&line.why, source.irq_why);
        }
    }
    if (!line.value && (state->mask.value & BUTTON_RELEASED) && !state->pressed) {
        keep(&line.why, PI_05);
    } else if (!line.value && state->mask.value != enabled) {
        line.why = PI_07;
    }
    line.why = given(line.why, state->mask.why);
    return line;
}
