#include "fuzz/hooks/host_bytes.h"

#include "fuzz/trace/text.h"
#include "plugin/common/tests/check.h"

#include <stdlib.h>

uint64_t host_number(host_bytes *h, size_t size) {
    uint64_t number = 0;
    for (size_t i = 0; i < size && h->left != 0; i++, h->left--) {
        number |= (uint64_t)*h->next++ << (8 * i);
    }
    return number;
}

uint32_t host_below(host_bytes *h, uint32_t bound) {
    return (uint32_t)host_number(h, 1) % bound;
}

bool host_errs(host_bytes *h) {
    return host_below(h, 8) == 7;
}

uint32_t host_choice(host_bytes *h, uint32_t count) {
    return host_errs(h) ? count << host_below(h, 24) : host_below(h, count);
}

void *host_lend(host_bytes *h, size_t size) {
    CHECK(h->lent_count < FERRY_COUNT(h->lent));
    return host_errs(h) ? NULL : (h->lent[h->lent_count++] = allocate(size));
}

void host_take_back(host_bytes *h) {
    while (h->lent_count != 0) {
        free(h->lent[--h->lent_count]);
    }
}
