/* Other registers: PI-20 to PI-22b. Those that only hold a value are in widths.c. */
#include "fuzz/devices/gc_pi/oracle/model.h"

void pi_write_abort(pi_model *pi, uint32_t value) {
    pi->state.abort |= value & 1;
    oracle_keep(&pi->notes, PI_20, ABORT, ACCESS);
    if (value & 1) {
        oracle_mark(&pi->notes, PI_20B, START | END | CURRENT | WRAPPED, 0);
        if (pi->state.pipe_bytes != 0) {
            pi->state.pipe_bytes = 0;
            oracle_apply(&pi->notes, PI_20B, PIPE, 0);
        }
    }
}

uint32_t pi_reset_code_rule(const pi_model *pi) {
    return pi->layout.wii ? PI_21D : PI_21;
}

void pi_write_reset_code(pi_model *pi, uint32_t value) {
    pi->reset_code = value & ~(uint32_t)RESET_LINES;
    pi->state.reset_lines = value & pi->layout.stored_lines;
    oracle_apply(&pi->notes, pi_reset_code_rule(pi), CODE_BITS | LINE_BITS, ACCESS);
    pi->state.resets |= ~value & pi->layout.pulsing_lines;
    oracle_keep(&pi->notes, pi_reset_code_rule(pi), RESETS, ACCESS);
    if (pi->layout.wii && !(value & RESET_DRIVE)) {
        oracle_cite(&pi->notes, PI_21C);
    }
}

void pi_claim_resets(pi_model *pi) {
    if (pi->layout.wii) {
        oracle_claim_stored(&pi->notes, UINT32_MAX, RESETS, 0);
        oracle_claim(&pi->notes, PI_21C, RESET_DRIVE, 0); /* whatever the width of a write */
    } else {
        oracle_claim(&pi->notes, PI_21, UINT32_MAX, RESETS);
    }
}

void pi_report_error(pi_model *pi, uint32_t code, uint32_t address) {
    const bool replaces = pi->state.error_reported || pi->state.error_code != 0;
    pi->state.error_reported = true;
    pi->state.error_code = code;
    pi->state.error_address = address;
    oracle_mark(&pi->notes, replaces ? PI_22B : PI_22, LAST_CODE | LAST_ADDRESS, 0);
    pi_raise_bus_error(pi);
}

void pi_write_error_code(pi_model *pi, uint32_t value) {
    pi->state.error_code = value & 7;
    oracle_apply(&pi->notes, PI_22B, LAST_CODE | BUS_ERROR, 0); /* it raises nothing */
}
