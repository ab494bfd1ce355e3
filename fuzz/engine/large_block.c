#include "fuzz/engine/large_block.h"

#include "fuzz/system/pages.h"
#include "fuzz/trace/text.h"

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

/* ASan's allocator would write a byte of shadow for every eight, used or not. */
static uint8_t *get_zeros(size_t size) {
    return must_have(pages_get(size), size);
}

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
    if (block->bytes && !pages_zero(block->bytes - MARGIN, with_margins(block->capacity))) {
        large_block_free(block);
    }
}

void large_block_free(large_block *block) {
    if (block->bytes) {
        poison_margins(block, false);
        pages_free(block->bytes - MARGIN, with_margins(block->capacity));
    }
    *block = (large_block){0};
}
