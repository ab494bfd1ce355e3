/* `send` and `recv`, as the accesses that a guest makes to a bit-serial link. */
#ifndef FERRY_FUZZ_TRACE_LINK_H
#define FERRY_FUZZ_TRACE_LINK_H

#include "fuzz/trace/statement.h"

/* For each bit of a nibble, highest first, a guest makes `write`, and then `poll` until it matches.
 */
typedef struct link_nibble {
    statement write;
    statement poll;
    uint32_t bit; /* the one being moved: 8, 4, 2 or 1 */
    uint32_t sent;
    const ferry_link *link;
} link_nibble;

/* The `until` that waits for the link to be free. */
statement link_poll(const trace_case *current);

/* Receiving ignores `nibble`, and sends ones. */
link_nibble link_begin(const trace_case *current, bool receiving, uint32_t nibble);
/* Moves on to the next bit, or the first. False after the last. */
bool link_next_bit(link_nibble *n);

/* What the last value polled adds to the nibble received. */
static inline uint32_t link_received(const link_nibble *n, uint32_t status) {
    return status & n->link->data_bit ? n->bit : 0;
}

#endif
