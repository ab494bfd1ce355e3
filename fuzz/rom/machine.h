/* What the exporter needs to know of one console. */
#ifndef FERRY_FUZZ_ROM_MACHINE_H
#define FERRY_FUZZ_ROM_MACHINE_H

#include "fuzz/rom/bytes.h"
#include "fuzz/rom/table.h"
#include "fuzz/trace/statement.h"

/* A step with the words that follow it. */
typedef struct rom_draft {
    rom_step step;
    uint32_t words[TRACE_MAX_VALUES];
} rom_draft;

typedef struct rom_machine {
    const ferry_device *device;
    const char *suffix;
    uint32_t base;
    size_t state_size; /* `state` is zeroed once, for the whole trace */

    /* Sees `device` lines, accesses, waits, `set` and `get`. The draft arrives filled in with what
     * does not depend on the machine. Returns why a guest cannot perform it, or NULL. */
    const char *(*translate)(void *state, const trace_case *current, const statement *s,
                             rom_draft *draft);
    /* Makes the file around a table. */
    void (*pack)(const void *state, const bytes *table, bytes *file);
} rom_machine;

#endif
