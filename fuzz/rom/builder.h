/* Turns cases into a guest's table, one statement at a time. */
#ifndef FERRY_FUZZ_ROM_BUILDER_H
#define FERRY_FUZZ_ROM_BUILDER_H

#include "fuzz/engine/player.h"
#include "fuzz/rom/machine.h"
#include "fuzz/rom/store.h"
#include "fuzz/trace/reader.h"

typedef struct value_counts {
    uint64_t compared;
    uint64_t shown;
} value_counts;

typedef struct table_builder {
    const rom_machine *machine;
    void *state;
    rom_store store;
    bytes cases;
    uint32_t case_count;
    value_counts values;
    player own; /* tells how long each statement should take */

    /* Of the open case. */
    rom_draft draft;
    uint32_t stored_before;
    value_counts case_values;
    bytes steps;
    uint32_t first_line;
    uint32_t step_line; /* of the latest step */
    uint32_t step_round;
} table_builder;

table_builder *builder_open(const rom_machine *machine, bool is_suite);
void builder_close(table_builder *b);

/* These three return why a guest cannot perform the case, which is then forgotten; or NULL. */
const char *builder_begin_case(table_builder *b, const trace_case *options, uint32_t line,
                               bool timed);
/* Takes the statement that the reader has just given. */
const char *builder_add(table_builder *b, const trace_reader *reader, const statement *s);
const char *builder_end_case(table_builder *b);
/* Follows builder_end_case, with the fields that are a suite's. */
void builder_keep_case(table_builder *b, rom_case facts);

bool builder_is_full(const table_builder *b);
/* Stores a struct or a list that is all words. */
rom_place builder_store_words(table_builder *b, const void *words, size_t size);
/* Completes `header`, and makes the file. Returns why it cannot, or NULL. */
const char *builder_pack(table_builder *b, rom_table header, bytes *file);

#endif
