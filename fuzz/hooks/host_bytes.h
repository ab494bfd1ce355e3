/* A fuzzer's bytes, read as the choices of a careless host. Past their end every choice is 0. */
#ifndef FERRY_FUZZ_HOOKS_HOST_BYTES_H
#define FERRY_FUZZ_HOOKS_HOST_BYTES_H

#include "ferry/device.h"

typedef struct host_bytes {
    const uint8_t *next;
    size_t left;
    void *lent[8];
    size_t lent_count;
} host_bytes;

uint64_t host_number(host_bytes *h, size_t size);
uint32_t host_below(host_bytes *h, uint32_t bound);
/* True for one byte in eight, so that most configs get far. */
bool host_errs(host_bytes *h);
/* One of `count` choices, or now and then a number past them. */
uint32_t host_choice(host_bytes *h, uint32_t count);
/* Exactly `size` zeroed bytes, which last until host_take_back; or now and then NULL. */
void *host_lend(host_bytes *h, size_t size);
void host_take_back(host_bytes *h);

#endif
