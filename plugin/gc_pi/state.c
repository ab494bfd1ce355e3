#include "plugin/common/state.h"
#include "ferry/gc_pi.h"
#include "plugin/gc_pi/layout.h"

static void pi_ring_fields(state_codec *codec, ferry_gc_pi *pi) {
    const pi_layout *layout = pi_layout_of(pi);
    pi_aim(pi, ferry_gc_pi_burst_address(pi)); /* a run points into RAM, so it is never saved */
    state_bits32(codec, &pi->start, layout->field);
    state_bits32(codec, &pi->end, layout->field);
    state_bits32(codec, &pi->run.current_at_stop, layout->field);
    state_bits32(codec, &pi->wrapped, layout->wrapped);
    state_u32(codec, &pi->run.count_at_stop, UINT32_MAX);
}

static void pi_fields(state_codec *codec, void *scratch) {
    ferry_gc_pi *pi = scratch;
    uint32_t sources = pi_layout_of(pi)->sources;
    uint8_t model = (uint8_t)pi->config.model;
    state_u8(codec, &model, FERRY_GC_PI_MODEL_LEGACY);
    ferry_state_require(codec, model == (uint8_t)pi->config.model,
                        "the saved state is for another model");
    state_bits32(codec, &pi->cause, sources | FERRY_GC_PI_CAUSE_BUTTON_RELEASED);
    state_bits32(codec, &pi->mask, sources);
    pi_ring_fields(codec, pi);
    state_bits32(codec, &pi->error_code, PI_ERROR_CODE_STORED);
    state_u32(codec, &pi->error_address, UINT32_MAX);
    state_u32(codec, &pi->reset_code, UINT32_MAX);
    state_bits32(codec, &pi->unknown_28, PI_UNKNOWN_28_STORED);
    state_bits32(codec, &pi->drive_strength, PI_DRIVE_STRENGTH_STORED);
    state_bool(codec, &pi->dropped);
    state_bool(codec, &pi->aborted);
    state_u8(codec, &pi->resets, PI_RESET_LINES);
    state_u8(codec, &pi->pipe_bytes, FERRY_GC_PI_BURST_SIZE - 1);
    state_bytes(codec, pi->pipe, pi->pipe_bytes);
}

static const state_format pi_format = {{'G', 'C', 'P', 'I'}, 1, pi_fields};

size_t ferry_gc_pi_save(const ferry_gc_pi *pi, uint8_t *state, size_t capacity) {
    ferry_gc_pi scratch = *pi;
    return ferry_state_save(&pi_format, &scratch, state, capacity);
}

ferry_error ferry_gc_pi_load(ferry_gc_pi *pi, const uint8_t *state, size_t size) {
    ferry_gc_pi scratch = *pi;
    ferry_error error = ferry_state_load(&pi_format, &scratch, state, size);
    if (!error) {
        *pi = scratch;
    }
    return error;
}
