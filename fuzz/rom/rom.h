/* Turns a trace into a self-checking program for the console that has its device (docs/roms.md). */
#ifndef FERRY_FUZZ_ROM_ROM_H
#define FERRY_FUZZ_ROM_ROM_H

#include "fuzz/rom/machine.h"
#include "fuzz/trace/reader.h"

/* The first statement of a case that a guest cannot perform. */
typedef struct rom_refusal {
    uint64_t case_line;
    uint64_t line;
    const char *cause;
} rom_refusal;

typedef struct rom {
    const char *device; /* of the first case that can have a ROM; NULL if there is none */
    const char *suffix; /* of the file's usual name, with its dot */
    uint32_t result_address;
    uint64_t cases;
    uint64_t values_compared;
    uint64_t values_shown;
    rom_refusal *refusals; /* the file and the counts leave these cases out */
    size_t refusal_count;
    bytes file; /* empty if no case is left */

    const rom_machine *const *machines;
    text no_machine; /* the cause for a device that has none */
} rom;

/* Reads the whole trace. `machines` ends with NULL, and `name` goes on the screen. On false, the
 * reader holds the error. */
bool rom_build(rom *out, const rom_machine *const *machines, trace_reader *reader,
               const char *name);
void rom_free(rom *r);

/* Whether `path` is named like a ROM for another console than this one. */
bool rom_is_misnamed(const rom *r, const char *path);

#endif
