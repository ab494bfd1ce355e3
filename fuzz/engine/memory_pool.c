#if defined(__linux__) && !defined(_DEFAULT_SOURCE)
#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier): for madvise */
#endif

#include "fuzz/engine/memory_pool.h"

#include "ferry/device.h"
#include "fuzz/trace/text.h"

#include <stdlib.h>
#include <string.h>

#ifdef __linux__
#include <sys/mman.h>
#endif

/* Above this, it is cheaper to have the system supply zeros than to write them. */
#define CLEARED_MEMORY_MAX ((size_t)1 << 20)

static void zero_large_block(struct memory_block *block) {
#ifdef __linux__
    const size_t page = (size_t)1 << 16; /* a multiple of any page size */
    size_t head = (page - (uintptr_t)block->bytes % page) % page;
    size_t middle = (block->size - head) / page * page;
    if (madvise(block->bytes + head, middle, MADV_DONTNEED) == 0) {
        memset(block->bytes, 0, head);
        memset(block->bytes + head + middle, 0, block->size - head - middle);
        return;
    }
#endif
    free(block->bytes);
    block->bytes = allocate(block->size);
}

uint8_t *pool_take(memory_pool *pool, size_t size, uint8_t blank) {
    if (size == 0) {
        return NULL;
    }
    size_t at = 0;
    while (at + 1 < FERRY_COUNT(pool->blocks) && pool->blocks[at].size != size) {
        at++;
    }
    struct memory_block block = pool->blocks[at];
    bool fresh = block.size != size;
    if (fresh) {
        free(block.bytes);
        block = (struct memory_block){allocate(size), size};
    }
    if (blank != 0 || (!fresh && size <= CLEARED_MEMORY_MAX)) {
        memset(block.bytes, blank, size);
    } else if (!fresh) {
        zero_large_block(&block);
    }
    memmove(&pool->blocks[1], &pool->blocks[0], at * sizeof block);
    pool->blocks[0] = block;
    return block.bytes;
}

void pool_free(memory_pool *pool) {
    for (size_t i = 0; i < FERRY_COUNT(pool->blocks); i++) {
        free(pool->blocks[i].bytes);
    }
    *pool = (memory_pool){0};
}
