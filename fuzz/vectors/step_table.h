/* Numbers each different step of a file, and turns runs of steps that recur into routines. That
 * keeps a file small, since many tests set up in the same way. */
#ifndef FERRY_FUZZ_VECTORS_STEP_TABLE_H
#define FERRY_FUZZ_VECTORS_STEP_TABLE_H

#include "fuzz/trace/text.h"

#include <stdint.h>

/* All zeros is an empty list. */
typedef struct step_list {
    uint32_t *steps;
    size_t count;
    size_t capacity;
} step_list;

/* All zeros is an empty table. */
typedef struct step_table {
    struct step_entry *entries;
    uint32_t count;
    uint32_t *slots; /* a hash table of entries, each plus 1 */
    int slot_bits;
    text routines; /* the members of the file's `routines` */
} step_table;

void step_list_add(step_list *list, uint32_t step);

/* The number of the step that has this JSON. */
uint32_t step_number(step_table *table, const char *json);
/* The number of a step that calls the routine. The first call with a name defines it. */
uint32_t step_call(step_table *table, const char *name, const step_list *steps);
/* Rewrites the lists, so that they call routines where that saves many bytes. */
void steps_share(step_table *table, step_list *lists, size_t list_count);
/* Appends a JSON array, with a step on each line. */
void steps_print(text *out, const step_table *table, const step_list *list);
void step_table_free(step_table *table);

#endif
