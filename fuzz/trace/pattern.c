#include "fuzz/trace/pattern.h"

const char *pattern_name(trace_pattern pattern) {
    static const char *const names[PATTERN_COUNT] = {"addresses", "scrambled", "sparse"};
    return names[pattern];
}

bool pattern_is_gap(trace_pattern pattern, size_t offset) {
    return pattern == PATTERN_SPARSE && offset >= SPARSE_HEAD &&
           (offset + SPARSE_REACH) % SPARSE_STRIDE >= 2 * SPARSE_REACH;
}

static uint32_t pattern_word(trace_pattern pattern, uint32_t index) {
    return pattern == PATTERN_SCRAMBLED ? 0x9E3779B9U * (index + 1) : 4 * index;
}

uint8_t pattern_byte(trace_pattern pattern, pattern_patch patch, uint32_t offset) {
    if (offset >= patch.offset && (offset - patch.offset) / 4 < patch.count) {
        return (uint8_t)(patch.word >> (8 * ((offset - patch.offset) % 4)));
    }
    uint32_t word = pattern_is_gap(pattern, offset) ? 0 : pattern_word(pattern, offset / 4);
    return (uint8_t)(word >> (8 * (offset % 4)));
}

static void fill_words(trace_pattern pattern, uint8_t *bytes, size_t start, size_t end) {
    for (size_t at = start; at < end; at += 4) {
        uint32_t value = pattern_word(pattern, (uint32_t)(at / 4));
        bytes[at] = (uint8_t)value;
        bytes[at + 1] = (uint8_t)(value >> 8);
        bytes[at + 2] = (uint8_t)(value >> 16);
        bytes[at + 3] = (uint8_t)(value >> 24);
    }
}

void pattern_fill(trace_pattern pattern, uint8_t *bytes, size_t size) {
    size_t whole = size - size % 4;
    for (size_t at = 0; at < whole; at += SPARSE_REACH) {
        if (!pattern_is_gap(pattern, at)) {
            fill_words(pattern, bytes, at, whole - at < SPARSE_REACH ? whole : at + SPARSE_REACH);
        }
    }
    for (size_t at = whole; at < size; at++) {
        bytes[at] = pattern_byte(pattern, (pattern_patch){0}, (uint32_t)at);
    }
}

void pattern_apply_patch(pattern_patch patch, uint8_t *bytes, size_t size) {
    for (size_t at = patch.offset; at < size && (at - patch.offset) / 4 < patch.count; at++) {
        bytes[at] = pattern_byte(PATTERN_ADDRESSES, patch, (uint32_t)at);
    }
}
