/* The statements between `repeat N` and `end`, which a reader gives out N times. */
#ifndef FERRY_FUZZ_TRACE_BLOCK_H
#define FERRY_FUZZ_TRACE_BLOCK_H

#include "fuzz/trace/statement.h"

/* All zeros is no block. */
typedef struct trace_block {
    uint32_t round; /* of the latest statement given out, from 1; 0 outside a block */
    size_t place;   /* of that statement in the block */
    uint32_t rounds;
    uint64_t end_line;
    struct block_entry {
        statement statement;
        uint64_t line;
    } * entries;
    size_t count;
} trace_block;

void block_add(trace_block *b, const statement *s, uint64_t line);
/* The next statement and its line. After the last, false, and the block is freed. */
bool block_next(trace_block *b, statement *s, uint64_t *line);
void block_free(trace_block *b);

#endif
