/* A growing run of bytes, with numbers in a chosen byte order. */
#ifndef FERRY_FUZZ_ROM_BYTES_H
#define FERRY_FUZZ_ROM_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* All zeros is empty and little-endian. */
typedef struct bytes {
    uint8_t *data;
    size_t size;
    size_t capacity;
    bool big_endian;
} bytes;

void bytes_add(bytes *b, const void *data, size_t size);
void bytes_add_word(bytes *b, uint32_t word);
/* Adds zeros up to the next multiple. */
void bytes_align(bytes *b, size_t multiple);
/* Adds zeros up to `size`, which is not below the present size. */
void bytes_pad(bytes *b, size_t size);
/* Replaces `size` bytes that are there already. */
void bytes_put(bytes *b, size_t offset, size_t size, size_t number);
void bytes_free(bytes *b);

#endif
