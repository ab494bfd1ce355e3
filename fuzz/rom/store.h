/* The bytes of a table, in which anything added twice is kept once. */
#ifndef FERRY_FUZZ_ROM_STORE_H
#define FERRY_FUZZ_ROM_STORE_H

#include "fuzz/rom/bytes.h"
#include "fuzz/rom/table.h"

#define STORE_BUCKETS 65536

/* All zeros is an empty store. */
typedef struct rom_store {
    bytes bytes;
    struct stored_item {
        rom_place place;
        uint32_t size;
        uint32_t bucket;
        uint32_t earlier; /* the number, from 1, of the one before it in that bucket */
    } * items;
    uint32_t count;
    uint32_t capacity;
    uint32_t latest[STORE_BUCKETS];
} rom_store;

/* Each starts on a word. The text of NULL is at 0. */
rom_place store_add(rom_store *store, const void *data, size_t size);
rom_place store_add_text(rom_store *store, const char *chars);
/* Takes back all that was added since `store->count` had this value. */
void store_cut(rom_store *store, uint32_t count);
void store_free(rom_store *store);

/* FNV-1a. Codes hold some of its bits, so it is frozen. */
#define FIRST_HASH 2166136261U
uint32_t hash_with(uint32_t hash, const void *data, size_t size);

#endif
