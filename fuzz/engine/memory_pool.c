#include "fuzz/engine/memory_pool.h"

#include "ferry/device.h"
#include "fuzz/trace/text.h"

#include <stdlib.h>
#include <string.h>

enum { PAGE = 4096 };

/* memcmp is far slower under a sanitizer. */
static bool is_all(const uint8_t *bytes, size_t size, uint8_t value) {
    uint8_t differing = 0;
    for (size_t i = 0; i < size; i++) {
        differing |= bytes[i] ^ value;
    }
    return differing == 0;
}

/* Reading a page that was never written costs little, and takes no memory. */
void pool_sweep(memory_pool *pool, uint8_t blank) {
    size_t in_use = pool->large.size;
    large_block_use(&pool->large, pool->large.capacity);
    for (size_t at = 0; at < pool->unchecked; at += PAGE) {
        size_t size = pool->unchecked - at < PAGE ? pool->unchecked - at : PAGE;
        if (!is_all(pool->large.bytes + at, size, blank)) {
            memset(pool->large.bytes + at, blank, size);
            pool->had_strays = true;
        }
    }
    large_block_use(&pool->large, in_use);
    pool->unchecked = 0;
}

static uint8_t *take_large(memory_pool *pool, size_t size, uint8_t blank) {
    if (pool->unchecked != 0 && blank == 0 && !pool->seeks_strays) {
        large_block_zero(&pool->large);
    } else if (pool->unchecked != 0 && (!pool->trusted || size > pool->large.capacity)) {
        pool_sweep(pool, blank);
    }
    if (large_block_use(&pool->large, size) && blank != 0) {
        memset(pool->large.bytes, blank, size);
    }
    pool->trusted = false;
    pool->unchecked = size > pool->unchecked ? size : pool->unchecked;
    return pool->large.bytes;
}

uint8_t *pool_take(memory_pool *pool, size_t size, uint8_t blank) {
    if (size == 0 || size > POOL_SMALL_MAX) {
        return size == 0 ? NULL : take_large(pool, size, blank);
    }
    size_t at = 0;
    while (at + 1 < FERRY_COUNT(pool->blocks) && pool->blocks[at].size != size) {
        at++;
    }
    struct memory_block block = pool->blocks[at];
    if (block.size != size) {
        free(block.bytes);
        block = (struct memory_block){allocate(size), size};
    }
    memset(block.bytes, blank, size);
    memmove(&pool->blocks[1], &pool->blocks[0], at * sizeof block);
    pool->blocks[0] = block;
    return block.bytes;
}

void pool_free(memory_pool *pool) {
    for (size_t i = 0; i < FERRY_COUNT(pool->blocks); i++) {
        free(pool->blocks[i].bytes);
    }
    large_block_free(&pool->large);
    *pool = (memory_pool){0};
}
