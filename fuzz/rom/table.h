/* Cases as the guest reads them, in the guest's byte order. Private to one release: the guest's
 * program travels in the same file.
 *
 * A `rom_place` counts bytes from the table's start, and 0 stands for nothing. Steps, texts and
 * lists are each stored once, however often they are used. */
#ifndef FERRY_FUZZ_ROM_TABLE_H
#define FERRY_FUZZ_ROM_TABLE_H

#include <stdint.h>

typedef uint32_t rom_place;

typedef enum rom_action {
    ACTION_NOTHING, /* never stored */
    ACTION_LINE,    /* the steps after it are of line `value`, in round `address` of a block or 0 */
    ACTION_WAIT,    /* `value` ticks of the machine's timer */
    ACTION_WRITE,
    ACTION_READ,
    ACTION_OWN /* the first of those that each machine defines, in its actions.h */
} rom_action;

/* What becomes of the value that a step reads. */
typedef enum rom_use { USE_NOTHING, USE_EQUAL, USE_UNEQUAL, USE_SHOW } rom_use;

typedef struct rom_step {
    uint8_t action;
    uint8_t use;
    uint8_t port;
    uint8_t width;
    rom_place subject;
    uint32_t times;
    uint32_t patience; /* for how many milliseconds to try again, until the value is as expected */
    uint32_t address;
    uint32_t value;
    uint32_t mask;       /* the bits to compare */
    uint32_t word_count; /* so many words follow */
} rom_step;

/* In a case's list of steps: the line goes up by one before this step. */
#define ROM_NEXT_LINE 1U

/* In a case's rests: not a case, but the index of a rule that the user has left out. */
#define ROM_RULE_LEFT_OUT 0x80000000U

typedef struct rom_case {
    uint32_t line;
    rom_place steps; /* a list of their places, ended by 0 */
    uint32_t needs;  /* for the machine */

    /* Of a suite's case. */
    uint32_t rule; /* its index among the table's */
    rom_place name;
    rom_place sentence;
    rom_place rests; /* a list of earlier cases' numbers, from 1, ended by 0 */
    uint32_t name_hash;
} rom_case;

typedef struct rom_rule {
    rom_place id;
    rom_place summary;
    rom_place lack; /* why the ROM has none of its cases */
    uint32_t disputed;
    uint32_t number; /* 17 and 1 for IPC-17b; the rules are in this order */
    uint32_t part;
} rom_rule;

/* Why a case is skipped that may have shown a fault. Its rule cannot pass. Results hold these
 * words. */
#define ROM_LEFTOVER_CAUSE "an earlier case left this register changed"

#define ROM_MAX_RULES 128
/* A suite's program keeps this much for each case, right after the table. */
#define ROM_BYTES_FOR_A_CASE (ROM_MAX_RULES / 8)

typedef struct rom_table {
    uint32_t size;
    rom_place title;
    uint32_t cases_left_out;
    uint32_t case_count;
    rom_place cases;

    /* Of a suite. */
    uint32_t rule_count;
    rom_place rules;
    rom_place heading; /* the first line of the results */
    uint32_t results_room;
    uint32_t machine_number; /* these two are for the code */
    uint32_t suite_hash;
} rom_table;

#endif
