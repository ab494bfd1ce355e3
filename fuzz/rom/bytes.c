#include "fuzz/rom/bytes.h"

#include "fuzz/trace/text.h"

#include <stdlib.h>
#include <string.h>

void bytes_pad(bytes *b, size_t size) {
    if (size >= b->capacity) {
        b->capacity = 2 * size + 1;
        b->data = reallocate(b->data, b->capacity);
    }
    memset(b->data + b->size, 0, size - b->size);
    b->size = size;
}

void bytes_align(bytes *b, size_t multiple) {
    bytes_pad(b, (b->size + multiple - 1) / multiple * multiple);
}

void bytes_add(bytes *b, const void *data, size_t size) {
    bytes_pad(b, b->size + size);
    memcpy(b->data + b->size - size, data, size);
}

void bytes_put(bytes *b, size_t offset, size_t size, size_t number) {
    for (size_t i = 0; i < size; i++) {
        b->data[offset + (b->big_endian ? size - 1 - i : i)] = (uint8_t)(number >> 8 * i);
    }
}

void bytes_add_word(bytes *b, uint32_t word) {
    bytes_pad(b, b->size + 4);
    bytes_put(b, b->size - 4, 4, word);
}

void bytes_free(bytes *b) {
    free(b->data);
    *b = (bytes){0};
}
