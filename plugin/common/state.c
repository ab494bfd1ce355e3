#include "plugin/common/state.h"

void ferry_state_require(state_codec *codec, bool holds, ferry_error cause) {
    if (!holds && !codec->error) {
        codec->error = cause;
    }
}

static uint64_t state_move(state_codec *codec, size_t bytes, uint64_t value) {
    if (codec->in) {
        if (codec->size - codec->position < bytes) {
            ferry_state_require(codec, false, "the saved state is cut short");
            return 0;
        }
        value = 0;
        for (size_t i = 0; i < bytes; i++) {
            value |= (uint64_t)codec->in[codec->position + i] << (8 * i);
        }
    } else if (codec->out) {
        for (size_t i = 0; i < bytes; i++) {
            codec->out[codec->position + i] = (uint8_t)(value >> (8 * i));
        }
    }
    codec->position += bytes;
    return value;
}

uint64_t ferry_state_number(state_codec *codec, size_t bytes, uint64_t value, uint64_t max) {
    value = state_move(codec, bytes, value);
    ferry_state_require(codec, value <= max, "the saved state is damaged: a field is out of range");
    return codec->in && codec->error ? 0 : value;
}

uint64_t ferry_state_bits(state_codec *codec, size_t bytes, uint64_t value, uint64_t mask) {
    value = state_move(codec, bytes, value);
    ferry_state_require(codec, (value & ~mask) == 0,
                        "the saved state is damaged: a register has a bit that it cannot hold");
    return codec->in && codec->error ? 0 : value;
}

static void state_tag(state_codec *codec, const char tag[4], ferry_error cause) {
    for (size_t i = 0; i < 4; i++) {
        uint8_t letter = (uint8_t)tag[i];
        ferry_state_require(codec, state_move(codec, 1, letter) == letter, cause);
    }
}

static void state_walk(state_codec *codec, const state_format *format, void *scratch) {
    state_tag(codec, "FRRY", "this is not a ferry saved state");
    state_tag(codec, format->tag, "the saved state is another device's");
    codec->version = (uint16_t)state_move(codec, 2, format->version);
    ferry_state_require(codec, codec->version != 0, "the saved state is damaged: its version is 0");
    ferry_state_require(codec, codec->version <= format->version,
                        "the saved state is from a later release of ferry");
    format->fields(codec, scratch);
}

size_t ferry_state_save(const state_format *format, void *scratch, uint8_t *state,
                        size_t capacity) {
    state_codec measure = {0};
    state_walk(&measure, format, scratch);
    if (measure.position <= capacity) {
        state_codec codec = {0};
        codec.out = state;
        state_walk(&codec, format, scratch);
    }
    return measure.position;
}

ferry_error ferry_state_load(const state_format *format, void *scratch, const uint8_t *state,
                             size_t size) {
    if (size == 0) {
        return "the saved state is empty";
    }
    state_codec codec = {.in = state, .size = size};
    state_walk(&codec, format, scratch);
    ferry_state_require(&codec, codec.position == size, "the saved state has bytes after its end");
    return codec.error;
}
