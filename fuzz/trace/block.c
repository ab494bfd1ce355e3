#include "fuzz/trace/block.h"

#include <stdlib.h>

void block_add(trace_block *b, const statement *s, uint64_t line) {
    size_t size = s->value_count * sizeof *s->values;
    b->entries = reallocate(b->entries, (b->count + 1) * sizeof *b->entries);
    struct block_entry *added = &b->entries[b->count++];
    *added = (struct block_entry){*s, line};
    added->statement.values = copy_of(s->values, size);
    added->statement.masks = s->masks ? copy_of(s->masks, size) : NULL;
}

bool block_next(trace_block *b, statement *s, uint64_t *line) {
    if (b->round == 0 || ++b->place == b->count) {
        b->place = 0;
        b->round++;
    }
    if (b->count == 0 || b->round > b->rounds) {
        *line = b->end_line;
        block_free(b);
        return false;
    }
    *s = b->entries[b->place].statement;
    *line = b->entries[b->place].line;
    return true;
}

void block_free(trace_block *b) {
    for (size_t i = 0; i < b->count; i++) {
        free((void *)b->entries[i].statement.values);
        free((void *)b->entries[i].statement.masks);
    }
    free(b->entries);
    *b = (trace_block){0};
}
