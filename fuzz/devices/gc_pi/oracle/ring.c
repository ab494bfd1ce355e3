/* The ring: PI-09 to PI-16b, with PI-29. */
#include "fuzz/devices/gc_pi/oracle/model.h"

#include <string.h>

enum { RAM2_ADDRESS = 0x10000000 };

/* Start or End. */
void pi_write_bound(pi_model *pi, uint32_t *bound, oracle_parts part, uint32_t value) {
    *bound = value & pi->layout.address_field;
    oracle_apply(&pi->notes, PI_09, part, ACCESS);
    oracle_keep(&pi->notes, PI_10, CURRENT | WRAPPED, 0);
}

uint32_t pi_read_current(pi_model *pi, access_lanes lanes) {
    oracle_notes *notes = &pi->notes;
    oracle_claim(notes, PI_09, UINT32_MAX, oracle_doubts(notes, CURRENT));
    oracle_claim_stored(notes, in_lanes(pi->layout.address_field, lanes), CURRENT, ACCESS);
    oracle_claim_stored(notes, in_lanes(pi->layout.wrapped_flag, lanes), WRAPPED, 0);
    return pi->state.current | (pi->state.wrapped ? pi->layout.wrapped_flag : 0);
}

/* A device with another Current stores the burst elsewhere, perhaps over an earlier one. An abort
 * only marks the ring (PI-20b), so this is the first step that goes by that rule. */
static void note_stray_burst(oracle_notes *notes) {
    oracle_use_doubt(notes, CURRENT);
    if (oracle_doubts(notes, CURRENT)) {
        oracle_keep_bytes(notes, PI_10, 0, ORACLE_ALL_BYTES, CURRENT);
    }
}

static void store_burst(pi_model *pi, const uint8_t *bytes, oracle_parts from) {
    const bool in_ram2 = pi->state.current >= RAM2_ADDRESS;
    const uint32_t within = in_ram2 ? pi->state.current - RAM2_ADDRESS : pi->state.current;
    const uint32_t offset = in_ram2 ? pi->ram_size + within : within;
    if (within + BURST_BYTES <= (in_ram2 ? pi->ram2_size : pi->ram_size)) {
        memcpy(pi->memory + offset, bytes, BURST_BYTES);
        oracle_keep(&pi->notes, PI_10, BLANK_RAM | DROPPED, oracle_doubts(&pi->notes, from));
        oracle_apply_to_bytes(&pi->notes, from & PIPE ? PI_17 : PI_10, offset, BURST_BYTES, from);
    } else {
        pi->state.dropped = 1;
        oracle_apply(&pi->notes, PI_16B, BLANK_RAM | DROPPED | CURRENT | BURST_COUNT, 0);
        oracle_apply_to_bytes(&pi->notes, PI_16B, offset, BURST_BYTES, 0);
    }
}

static void move_current(pi_model *pi, oracle_parts from) {
    oracle_notes *notes = &pi->notes;
    pi_state *state = &pi->state;
    const uint32_t address = state->current;
    const uint32_t next = (address + BURST_BYTES) & pi->layout.address_field;
    const bool wraps = (pi->layout.legacy ? next : address) == state->end;
    const oracle_parts doubts = oracle_doubts(notes, from | CURRENT | END);
    const uint32_t end_rule = pi->layout.legacy ? PI_29 : PI_11;
    if (wraps) {
        state->current = state->start;
        oracle_apply(notes, end_rule, CURRENT, doubts | START);
        state->wrapped = true;
        oracle_apply(notes, PI_13, WRAPPED, doubts);
    } else if (next != 0) {
        state->current = next;
        oracle_apply(notes, address > state->end ? PI_12 : end_rule, CURRENT, doubts);
        oracle_apply(notes, state->wrapped ? PI_14 : end_rule, WRAPPED,
                     CURRENT | oracle_doubts(notes, WRAPPED));
    } else {
        state->current = 0;
        oracle_apply(notes, PI_16, CURRENT | WRAPPED, 0);
    }
}

/* `from` is PIPE for a burst out of the gather pipe, and otherwise 0. */
void pi_burst(pi_model *pi, const uint8_t *bytes, oracle_parts from) {
    note_stray_burst(&pi->notes);
    store_burst(pi, bytes, from | CURRENT);
    move_current(pi, from);
    pi->state.burst_count++;
    oracle_keep(&pi->notes, PI_19, BURST_COUNT, oracle_doubts(&pi->notes, from));
}

void pi_write_current(pi_model *pi, uint32_t value) {
    pi->state.current = value & pi->layout.address_field;
    pi->state.wrapped = false;
    oracle_apply(&pi->notes, PI_09, CURRENT, ACCESS);
    oracle_apply(&pi->notes, PI_14, WRAPPED, ACCESS);
    if (value & pi->layout.wrapped_flag) {
        /* A device that stores the bit may also take it for part of the address. */
        oracle_apply(&pi->notes, PI_15, WRAPPED | CURRENT, 0);
    }
}

/* The `ram` output. */
uint32_t pi_ram_word(pi_model *pi, uint32_t offset) {
    uint32_t word = 0;
    if ((uint64_t)offset + 4 <= pi->ram_size + pi->ram2_size) {
        for (uint32_t i = 0; i < 4; i++) {
            word = word << 8 | pi->memory[offset + i];
        }
    }
    oracle_claim_stored(&pi->notes, UINT32_MAX, BLANK_RAM, 0);
    for (uint32_t i = 0; word != 0 && i < 4; i++) {
        oracle_recall_byte(&pi->notes, offset + i, ACCESS);
        oracle_claim_stored(&pi->notes, 0xFF000000 >> (8 * i), ACCESS, 0);
    }
    return word;
}
