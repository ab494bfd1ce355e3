/* What the exporter needs to know of one console. */
#ifndef FERRY_FUZZ_ROM_MACHINE_H
#define FERRY_FUZZ_ROM_MACHINE_H

#include "fuzz/rom/bytes.h"
#include "fuzz/rom/table.h"
#include "fuzz/trace/statement.h"

/* A step with the words that follow it. */
typedef struct rom_draft {
    rom_step step;
    const char *subject; /* or NULL */
    uint32_t words[TRACE_MAX_VALUES];

    uint32_t line; /* of the statement; a machine that holds steps back sets these two again */
    uint32_t round;

    uint32_t needs;    /* of the case, from 0; the guest's machine_begin_case gets the last value */
    bool in_suite;     /* the rest are only to be read */
    bool timed;        /* the suite's case is about timing */
    uint64_t cycles;   /* that the statement takes on ferry's device */
    uint32_t variants; /* a bit for each of the machine's with which the suite's case holds too */
    struct table_builder *builder;
} rom_draft;

/* For a statement that takes several steps: adds the draft's now, and leaves it as it is. */
void rom_add_step(rom_draft *draft);

typedef struct rom_machine {
    const ferry_device *device;
    const char *suffix;
    uint32_t result_address;
    size_t result_room;
    size_t table_room;
    size_t state_size; /* `state` is zeroed once, for the whole ROM */

    /* Sees `device` lines, accesses, waits, `set`, `get`, `send` and `recv`. The draft arrives
     * filled in with what does not depend on the machine, and is added unless its action is
     * ACTION_NOTHING. Returns why a guest cannot perform it, or NULL. */
    const char *(*translate)(void *state, const trace_case *current, const statement *s,
                             rom_draft *draft);
    /* Sees the end of a case that it has not refused, and may still refuse it. Optional. */
    const char *(*end_case)(void *state, rom_draft *draft);
    /* Frees what `state` points to. Optional. */
    void (*close)(void *state);
    /* Makes the file around a table. Returns why it cannot, or NULL. */
    const char *(*pack)(const void *state, const bytes *table, bool is_suite, bytes *file);

    /* The consoles that get a suite ROM each, ended by NULL. Codes count in this order, so a new
     * one goes last. */
    const char *consoles[4];
    /* Changes a suite case's options into those that this console really has, or returns why it
     * cannot have them. The case is used if the oracle shows that it still holds. */
    const char *(*fit)(uint32_t console, trace_case *options);
    /* For hardware that a guest finds only when it runs: changes a case's options into a variant,
     * or returns false if that one is not worth trying. Optional. */
    uint32_t variant_count;
    bool (*vary)(uint32_t variant, trace_case *options);
    /* Its suite ROM has no room for the cases' sentences, and takes fewer cases if `pack` fails. */
    bool is_cramped;
    /* Rules of which a guest could perform only cases beside the point. Ended by NULL; optional. */
    const char *const *glimpsed_rules;

    /* For programs that need a cross gcc: its name if this build lacked it, or NULL. Optional. */
    const char *(*missing_compiler)(void);
} rom_machine;

#endif
