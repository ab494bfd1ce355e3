#if defined(__linux__) && !defined(_DEFAULT_SOURCE)
#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier): for madvise */
#endif

#include "fuzz/engine/large_block.h"

#include "fuzz/trace/text.h"

#include <stdlib.h>
#include <string.h>

#ifdef __linux__
#include <sys/mman.h>
#endif

#ifdef __has_feature
#if __has_feature(address_sanitizer)
#include <sanitizer/asan_interface.h>
#define HAS_ASAN
#endif
#endif

enum { POISONED_BYTES = 4096 };

static void poison_end(const large_block *block, bool poisoned) {
#ifdef HAS_ASAN
    size_t spare = block->capacity - block->size;
    (poisoned ? __asan_poison_memory_region : __asan_unpoison_memory_region)(
        block->bytes + block->size, spare < POISONED_BYTES ? spare : POISONED_BYTES);
#else
    (void)block;
    (void)poisoned;
#endif
}

bool large_block_use(large_block *block, size_t size) {
    bool is_new = size > block->capacity;
    if (is_new) {
        free(block->bytes);
        *block = (large_block){allocate(size), size, size};
    } else if (size != block->size) {
        poison_end(block, false);
        block->size = size;
        poison_end(block, true);
    }
    return is_new;
}

void large_block_zero(large_block *block) {
#ifdef __linux__
    const size_t page = (size_t)1 << 16; /* a multiple of any page size */
    size_t head = (page - (uintptr_t)block->bytes % page) % page;
    size_t middle = block->capacity > head ? (block->capacity - head) / page * page : 0;
    if (middle != 0 && madvise(block->bytes + head, middle, MADV_DONTNEED) == 0) {
        large_block_use(block, block->capacity);
        memset(block->bytes, 0, head);
        memset(block->bytes + head + middle, 0, block->capacity - head - middle);
        return;
    }
#endif
    large_block_free(block);
}

void large_block_free(large_block *block) {
    free(block->bytes);
    *block = (large_block){0};
}
