/* One allocation whose start serves for any size, since a large one is slow to make. Under ASan the
 * bytes after that size are poisoned, so an overrun is still seen. */
#ifndef FERRY_FUZZ_ENGINE_LARGE_BLOCK_H
#define FERRY_FUZZ_ENGINE_LARGE_BLOCK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* All zeros is an empty block. */
typedef struct large_block {
    uint8_t *bytes;
    size_t capacity;
    size_t size; /* that may be used */
} large_block;

/* Makes `size` bytes usable. True if it took a new allocation, which is all zeros. */
bool large_block_use(large_block *block, size_t size);
/* Has the system supply zeros, which is quicker than writing them. The block must be used afresh.
 */
void large_block_zero(large_block *block);
void large_block_free(large_block *block);

#endif
