#include "fuzz/rom/store.h"

#include "fuzz/trace/text.h"

#include <stdlib.h>
#include <string.h>

uint32_t hash_with(uint32_t hash, const void *data, size_t size) {
    for (size_t i = 0; i < size; i++) {
        hash = (hash ^ ((const uint8_t *)data)[i]) * 16777619U;
    }
    return hash;
}

rom_place store_add(rom_store *store, const void *data, size_t size) {
    uint32_t hash = hash_with(FIRST_HASH, data, size);
    uint32_t bucket = (hash ^ hash >> 16) % STORE_BUCKETS;
    for (uint32_t at = store->latest[bucket]; at != 0; at = store->items[at - 1].earlier) {
        const struct stored_item *item = &store->items[at - 1];
        if (item->size == size && memcmp(store->bytes.data + item->place, data, size) == 0) {
            return item->place;
        }
    }
    if (store->count == store->capacity) {
        store->capacity = 2 * store->capacity + 64;
        store->items = reallocate(store->items, store->capacity * sizeof *store->items);
    }
    rom_place place = (rom_place)store->bytes.size;
    store->items[store->count++] =
        (struct stored_item){place, (uint32_t)size, bucket, store->latest[bucket]};
    store->latest[bucket] = store->count;
    bytes_add(&store->bytes, data, size);
    bytes_align(&store->bytes, 4);
    return place;
}

rom_place store_add_text(rom_store *store, const char *chars) {
    if (!chars) {
        return 0;
    }
    /* A guest's results are ASCII. */
    text plain = {0};
    for (; *chars != '\0'; chars++) {
        text_add(&plain, *chars >= ' ' && *chars <= '~' ? chars : "?", 1);
    }
    rom_place place = store_add(store, text_string(&plain), plain.length + 1);
    text_free(&plain);
    return place;
}

void store_cut(rom_store *store, uint32_t count) {
    while (store->count > count) {
        const struct stored_item *item = &store->items[--store->count];
        store->latest[item->bucket] = item->earlier;
        store->bytes.size = item->place;
    }
}

void store_free(rom_store *store) {
    bytes_free(&store->bytes);
    free(store->items);
}
