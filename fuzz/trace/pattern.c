#include "fuzz/trace/pattern.h"

const char *pattern_name(trace_pattern pattern) {
    return pattern == PATTERN_ADDRESSES ? "addresses" : "scrambled";
}

static uint32_t pattern_word(trace_pattern pattern, uint32_t index) {
    return pattern == PATTERN_ADDRESSES ? 4 * index : 0x9E3779B9U * (index + 1);
}

uint8_t pattern_byte(trace_pattern pattern, pattern_patch patch, uint32_t offset) {
    if (offset >= patch.offset && (offset - patch.offset) / 4 < patch.count) {
        return (uint8_t)(patch.word >> (8 * ((offset - patch.offset) % 4)));
    }
    return (uint8_t)(pattern_word(pattern, offset / 4) >> (8 * (offset % 4)));
}

void pattern_fill(trace_pattern pattern, uint8_t *bytes, size_t size) {
    for (size_t index = 0; index < size / 4; index++) {
        uint32_t value = pattern_word(pattern, (uint32_t)index);
        bytes[4 * index] = (uint8_t)value;
        bytes[4 * index + 1] = (uint8_t)(value >> 8);
        bytes[4 * index + 2] = (uint8_t)(value >> 16);
        bytes[4 * index + 3] = (uint8_t)(value >> 24);
    }
    for (size_t at = size - size % 4; at < size; at++) {
        bytes[at] = pattern_byte(pattern, (pattern_patch){0}, (uint32_t)at);
    }
}

void pattern_apply_patch(pattern_patch patch, uint8_t *bytes, size_t size) {
    for (size_t at = patch.offset; at < size && (at - patch.offset) / 4 < patch.count; at++) {
        bytes[at] = pattern_byte(PATTERN_ADDRESSES, patch, (uint32_t)at);
    }
}
