/* The inside of a script, which the mutator shares. */
#ifndef FERRY_FUZZ_ENGINE_SCRIPT_STATE_H
#define FERRY_FUZZ_ENGINE_SCRIPT_STATE_H

#include "fuzz/engine/record.h"

struct script {
    const subject *tested;
    uint64_t random;
    record *records;
    size_t count;
    size_t capacity;
    size_t cursor;    /* where the next record goes */
    bool last_fitted; /* the record before the cursor is the last one asked for */
};

/* Inserts at the cursor. When the input is full, its end gives way. */
void script_add(script *s, record r);
void script_remove(script *s, size_t first, size_t count);

#endif
