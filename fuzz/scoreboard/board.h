/* Results side by side: a section a device, with a column a result and a row a rule. */
#ifndef FERRY_FUZZ_SCOREBOARD_BOARD_H
#define FERRY_FUZZ_SCOREBOARD_BOARD_H

#include "fuzz/scoreboard/json_reader.h"
#include "fuzz/suite/verdicts.h"

/* One result's word on one rule. No string is NULL. */
typedef struct board_cell {
    const char *rule;
    const char *evidence;
    const char *summary;
    verdict verdict;
    const char *failed_case;
    const char *sentence;
    const char *trace;
    const char *note;
    bool is_from_search; /* the suite passed it by, and the fuzzer found it */
    bool is_unconfirmed; /* its trace did not fail when played again */
    bool is_unshrunk;    /* so the cause may be another rule */
    bool is_in_doubt;    /* as in rom_run */
    uint32_t cases;      /* of the rule */
    uint32_t passed;
    uint32_t failed;
    uint32_t skipped;
    const json_value *blocked_by; /* the first of a list of strings, or NULL */
    const json_value *lacks;      /* likewise */
} board_cell;

typedef enum board_route { ROUTE_TEST, ROUTE_FUZZ, ROUTE_ROM } board_route;

/* One result for one device. No string is NULL. */
typedef struct board_column {
    const char *emulator;
    const char *version;
    const char *command;
    const char *file; /* the name of the result's */
    board_route route;
    const char *console; /* these three are a ROM's */
    const char *release;
    bool is_of_another_suite;
    bool was_interrupted;
    bool has_twin; /* only its file tells it from another in its section */
    text anchor;   /* letters, digits and hyphens, unlike any other in its section */

    board_cell *cells;
    size_t cell_count;
    uint32_t verdicts[VERDICT_COUNT];
    uint32_t settled[VERDICT_COUNT]; /* the same counts, of settled rules only */
} board_column;

typedef struct board_section {
    const char *device;
    board_column *columns; /* those of one emulator are side by side */
    size_t column_count;
    board_cell *rows; /* each rule's first cell, in the order of their numbers */
    size_t row_count;
} board_section;

/* All zeros is an empty board. */
typedef struct board {
    board_section *sections;
    size_t section_count;
    json_value *documents; /* a list; all the strings above are in them */
} board;

/* Takes the JSON of `test`, `fuzz` or `result`. A result that names no emulator goes by the name of
 * its file. False once it has appended the cause to `error`; the board can then only be freed. */
bool board_add(board *b, const char *json, const char *file_name, text *error);
void board_free(board *b);

/* NULL if the result does not have that rule. */
const board_cell *board_cell_of(const board_column *column, const char *rule);
uint32_t board_total(const uint32_t *counts);

#endif
