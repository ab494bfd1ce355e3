#if defined(__linux__) && !defined(_DEFAULT_SOURCE)
#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier): for mmap and madvise */
#endif

#include "fuzz/engine/large_block.h"

#include "fuzz/trace/text.h"

#include <stdlib.h>

#ifdef __linux__
#include <sys/mman.h>
#endif

#ifdef __has_feature
#if __has_feature(address_sanitizer)
#include <sanitizer/asan_interface.h>
#define HAS_ASAN
#endif
#endif

enum { MARGIN = 4096 }; /* on either side */

static void poison_margins(const large_block *block, bool poisoned) {
#ifdef HAS_ASAN
    void (*mark)(const volatile void *, size_t) =
        poisoned ? __asan_poison_memory_region : __asan_unpoison_memory_region;
    mark(block->bytes - MARGIN, MARGIN);
    mark(block->bytes + block->size, MARGIN);
#else
    (void)block;
    (void)poisoned;
#endif
}

static size_t with_margins(size_t size) {
    return MARGIN + size + MARGIN;
}

#ifdef __linux__

/* ASan's allocator would write a byte of shadow for every eight, used or not. */
static uint8_t *get_zeros(size_t size) {
    void *bytes = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return must_have(bytes == MAP_FAILED ? NULL : bytes, size);
}

static void give_back(uint8_t *bytes, size_t size) {
    munmap(bytes, size);
}

static bool zero_in_place(uint8_t *bytes, size_t size) {
    return madvise(bytes, size, MADV_DONTNEED) == 0;
}

#else

static uint8_t *get_zeros(size_t size) {
    return allocate(size);
}

static void give_back(uint8_t *bytes, size_t size) {
    (void)size;
    free(bytes);
}

static bool zero_in_place(uint8_t *bytes, size_t size) {
    (void)bytes;
    (void)size;
    return false;
}

#endif

bool large_block_use(large_block *block, size_t size) {
    bool is_new = size > block->capacity;
    if (is_new) {
        large_block_free(block);
        *block = (large_block){get_zeros(with_margins(size)) + MARGIN, size, 0};
    }
    if (size != block->size) {
        poison_margins(block, false);
        block->size = size;
        poison_margins(block, true);
    }
    return is_new;
}

void large_block_zero(large_block *block) {
    if (block->bytes && !zero_in_place(block->bytes - MARGIN, with_margins(block->capacity))) {
        large_block_free(block);
    }
}

void large_block_free(large_block *block) {
    if (block->bytes) {
        poison_margins(block, false);
        give_back(block->bytes - MARGIN, with_margins(block->capacity));
    }
    *block = (large_block){0};
}
