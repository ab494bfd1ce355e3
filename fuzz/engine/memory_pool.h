/* A device's memory, blank for every case. Large blocks are slow to get and to clear, so a few are
 * kept. Each has exactly its size, so that a sanitizer sees an overrun. */
#ifndef FERRY_FUZZ_ENGINE_MEMORY_POOL_H
#define FERRY_FUZZ_ENGINE_MEMORY_POOL_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* All zeros is an empty pool. */
typedef struct memory_pool {
    struct memory_block {
        uint8_t *bytes;
        size_t size;
    } blocks[12]; /* the latest first */
} memory_pool;

/* `size` bytes of `blank`, which last until the next call. NULL for a size of 0. */
uint8_t *pool_take(memory_pool *pool, size_t size, uint8_t blank);
void pool_free(memory_pool *pool);

#ifdef __cplusplus
}
#endif

#endif
