/* Interrupts: PI-01 to PI-08, with PI-28 and PI-28b. */
#include "fuzz/devices/gc_pi/oracle/model.h"

enum { BUTTON_RELEASED = 1 << 16 };

bool pi_irq_line(pi_model *pi) {
    oracle_notes *notes = &pi->notes;
    const uint32_t mask = pi->state.mask, enabled = mask & pi->layout.sources;
    const uint32_t pending = pi->state.cause & enabled;
    /* One source that is not in doubt is reason enough for a 1. A 0 rests on all the enabled. */
    if (pending != 0) {
        const bool sure = pending != oracle_doubts(notes, pending);
        oracle_claim(notes, PI_02, UINT32_MAX, MASK_BITS | (sure ? 0 : pending));
    } else if ((mask & BUTTON_RELEASED) && !pi->state.pressed) {
        oracle_claim(notes, PI_05, UINT32_MAX, MASK_BITS | enabled);
    } else if (mask != enabled) {
        oracle_claim(notes, PI_07, UINT32_MAX, 0);
    } else if (enabled != 0) {
        const uint32_t lowest = enabled & -enabled;
        oracle_claim_stored(notes, UINT32_MAX, lowest, MASK_BITS | enabled);
    } else {
        oracle_claim(notes, PI_02, UINT32_MAX, MASK_BITS);
    }
    return pending != 0;
}

static uint32_t rule_of_source(const pi_model *pi, uint32_t source) {
    switch (source) {
    case BUS_ERROR:
    case BUTTON:
    case DEBUGGER: return pi->layout.legacy ? PI_28 : PI_03;
    case HIGH_SPEED_PORT: return pi->layout.legacy ? PI_28 : PI_03B;
    case HOLLYWOOD: return PI_04C;
    default: return PI_04;
    }
}

static void put_source(pi_model *pi, uint32_t source, bool set) {
    pi->state.cause = set ? pi->state.cause | source : pi->state.cause & ~source;
}

void pi_drive_source(pi_model *pi, uint32_t bit, bool level) {
    const uint32_t source = 1U << bit;
    if (!(source & pi->layout.sources)) {
        oracle_cite(&pi->notes, PI_01);
    } else if (level || !(source & pi->layout.latching)) {
        put_source(pi, source, level);
        oracle_apply(&pi->notes, rule_of_source(pi, source), source, 0);
    } else if (source & pi->state.cause) {
        oracle_keep(&pi->notes, rule_of_source(pi, source), source, 0);
    }
}

void pi_write_cause(pi_model *pi, uint32_t value) {
    const uint32_t cleared = value & pi->layout.latching;
    const uint32_t concerned = (value | pi->state.cause) & pi->layout.sources;
    pi->state.cause &= ~cleared;
    for (uint32_t source = 1; source <= concerned; source <<= 1) {
        if (source & concerned) {
            oracle_mark(&pi->notes, pi->layout.legacy ? PI_28 : rule_of_source(pi, source), source,
                        ACCESS | (source & ~cleared));
        }
    }
    if (value & concerned & HOLLYWOOD) {
        oracle_mark(&pi->notes, PI_04B, HOLLYWOOD, 0);
    }
    if (cleared & BUS_ERROR) {
        oracle_mark(&pi->notes, PI_22B, LAST_CODE | LAST_ADDRESS, 0);
    }
}

/* PI-06b. Under no choice does a press clear the bit, or a button that stays up set it. */
static void drive_wii_button(pi_model *pi, bool pressed) {
    const bool is_set = (pi->state.cause & BUTTON) != 0;
    if (pressed && !pi->state.pressed && !is_set) {
        put_source(pi, BUTTON, true);
        oracle_apply(&pi->notes, PI_06B, BUTTON, 0);
    } else if (is_set ? !pressed : pi->state.pressed) {
        oracle_mark(&pi->notes, PI_06B, BUTTON, 0);
    }
}

void pi_drive_button(pi_model *pi, bool pressed) {
    if (pi->layout.legacy) {
        put_source(pi, BUTTON, pressed);
        oracle_apply(&pi->notes, PI_28B, BUTTON, 0);
    } else if (pi->layout.wii) {
        drive_wii_button(pi, pressed);
    } else if (pressed && !pi->state.pressed) {
        put_source(pi, BUTTON, true);
        oracle_apply(&pi->notes, PI_06, BUTTON, 0);
    } else {
        oracle_keep(&pi->notes, PI_06, BUTTON, 0);
    }
    pi->state.pressed = pressed;
}

uint32_t pi_read_cause(pi_model *pi, access_lanes lanes) {
    oracle_claim(&pi->notes, PI_07, UINT32_MAX, 0);
    oracle_claim(&pi->notes, PI_05, in_lanes(BUTTON_RELEASED, lanes), 0);
    for (uint32_t source = 1; source & pi->layout.sources; source <<= 1) {
        oracle_claim_stored(&pi->notes, in_lanes(source, lanes), source, 0);
    }
    return pi->state.cause | (pi->state.pressed ? 0 : BUTTON_RELEASED);
}

uint32_t pi_read_mask(pi_model *pi, access_lanes lanes) {
    oracle_claim(&pi->notes, PI_07, UINT32_MAX, 0);
    oracle_claim_stored(&pi->notes, in_lanes(pi->layout.sources, lanes), MASK_BITS, ACCESS);
    return pi->state.mask & pi->layout.sources;
}

void pi_raise_bus_error(pi_model *pi) {
    put_source(pi, BUS_ERROR, true);
    oracle_apply(&pi->notes, pi->layout.legacy ? PI_28B : PI_08, BUS_ERROR, 0);
}
