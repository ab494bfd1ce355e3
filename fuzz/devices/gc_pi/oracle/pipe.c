/* The gather pipe (PI-17 to PI-18), and the inputs that bypass it. */
#include "fuzz/devices/gc_pi/oracle/model.h"

void pi_write_pipe(pi_model *pi, uint32_t address, uint32_t width, uint32_t value) {
    oracle_notes *notes = &pi->notes;
    pi_state *state = &pi->state;
    oracle_keep(notes, address == GATHER_PIPE ? PI_17 : PI_18, PIPE, 0);
    if (oracle_doubts(notes, PIPE)) {
        /* A pipe that holds other bytes may send its burst at any write. */
        oracle_apply(notes, PI_17, CURRENT | WRAPPED | BURST_COUNT | BLANK_RAM, PIPE);
    }
    for (uint32_t left = width / 8; left > 0; left--) {
        state->pipe[state->pipe_bytes++] = (uint8_t)(value >> (left - 1) * 8);
        if (state->pipe_bytes == BURST_BYTES) {
            pi_burst(pi, state->pipe, PIPE);
            state->pipe_bytes = 0;
            oracle_apply(notes, PI_17, PIPE, oracle_doubts(notes, PIPE));
        }
    }
}

void pi_reset_pipe(pi_model *pi) {
    if (pi->state.pipe_bytes != 0) {
        pi->state.pipe_bytes = 0;
        oracle_apply(&pi->notes, PI_17B, PIPE, 0);
    }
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
    pi_burst(pi, bytes, 0);
}

void pi_burst_of_series(pi_model *pi, uint32_t first, uint32_t step) {
    uint32_t words[BURST_WORDS];
    for (uint32_t i = 0; i < BURST_WORDS; i++) {
        words[i] = first + i * step;
    }
    pi_burst_of_words(pi, words);
}
