#include "fuzz/engine/memories.h"

#include <string.h>

bool memories_are_large(const lockstep *l) {
    return l->oracle.memory_size > POOL_SMALL_MAX;
}

/* The part of one of the oracle's ranges that is in the memory. */
static size_t written_size(const lockstep *l, uint32_t index) {
    oracle_range range = l->notes->written[index];
    uint64_t end = range.end < l->oracle.memory_size ? range.end : l->oracle.memory_size;
    return range.start < end ? (size_t)(end - range.start) : 0;
}

static void clear_written(const lockstep *l, instance *side) {
    for (uint32_t i = 0; i < l->notes->written_count; i++) {
        if (written_size(l, i) != 0) {
            memset(side->memory + l->notes->written[i].start, side->description->memory_blank,
                   written_size(l, i));
        }
    }
    side->pool.trusted = true;
}

void memories_clear(lockstep *l) {
    if (l->ran_both && memories_are_large(l)) {
        clear_written(l, &l->oracle);
        clear_written(l, &l->device);
        l->device.pool.trusted = l->defers_strays || l->memories_are_equal || l->device.remote;
    }
    l->ran_both = l->memories_are_equal = false;
}

/* memcmp is far slower under a sanitizer. */
static bool are_equal(const uint8_t *left, const uint8_t *right, size_t size) {
    uint8_t differing = 0;
    for (size_t i = 0; i < size; i++) {
        differing |= left[i] ^ right[i];
    }
    return differing == 0;
}

static bool agree_within(const lockstep *l, size_t start, size_t size, uint32_t *offset) {
    if (size == 0 || are_equal(l->oracle.memory + start, l->device.memory + start, size)) {
        return true;
    }
    while (l->oracle.memory[start] == l->device.memory[start]) {
        start++;
    }
    *offset = (uint32_t)start;
    return false;
}

bool memories_agree(lockstep *l, uint32_t *offset) {
    bool agree = true;
    for (uint32_t i = 0; agree && memories_are_large(l) && i < l->notes->written_count; i++) {
        agree = agree_within(l, (size_t)l->notes->written[i].start, written_size(l, i), offset);
    }
    if (agree && !(memories_are_large(l) && l->defers_strays)) {
        agree = l->memories_are_equal = agree_within(l, 0, l->oracle.memory_size, offset);
    }
    return agree;
}

bool memories_had_strays(lockstep *l) {
    memory_pool *pool = &l->device.pool;
    instance_stop(&l->device);
    instance_stop(&l->oracle);
    memories_clear(l);
    pool_sweep(pool, l->subject.description->memory_blank);
    bool had = pool->had_strays;
    pool->had_strays = false;
    return had;
}
