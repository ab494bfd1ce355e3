/* A device's memory, blank for every case. Small blocks are kept, each at exactly its size so that
 * a sanitizer sees an overrun. A large one is cleared only where it is not blank. */
#ifndef FERRY_FUZZ_ENGINE_MEMORY_POOL_H
#define FERRY_FUZZ_ENGINE_MEMORY_POOL_H

#include "fuzz/engine/large_block.h"

#ifdef __cplusplus
extern "C" {
#endif

#define POOL_SMALL_MAX ((size_t)8 << 10)

/* All zeros is an empty pool. */
typedef struct memory_pool {
    struct memory_block {
        uint8_t *bytes;
        size_t size;
    } blocks[12]; /* the latest first */
    large_block large;
    size_t unchecked;  /* how much of that has been lent since it was last found blank */
    bool seeks_strays; /* the caller sets this to have it swept, and never zeroed unseen */
    bool trusted;      /* the caller has cleared it, so the next take does not look */
    bool had_strays;   /* a sweep found bytes that were not blank; the caller clears this */
} memory_pool;

/* `size` bytes of `blank`, which last until the next call. NULL for a size of 0. */
uint8_t *pool_take(memory_pool *pool, size_t size, uint8_t blank);
/* Clears all that has been lent of the large block. */
void pool_sweep(memory_pool *pool, uint8_t blank);
void pool_free(memory_pool *pool);

#ifdef __cplusplus
}
#endif

#endif
