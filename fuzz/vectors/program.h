/* A case's options and statements, parsed and kept, so that it can be played many times. */
#ifndef FERRY_FUZZ_VECTORS_PROGRAM_H
#define FERRY_FUZZ_VECTORS_PROGRAM_H

#include "fuzz/engine/player.h"
#include "fuzz/engine/subject.h"

typedef struct program_line {
    statement statement;
    uint32_t rounds;   /* of the block that starts here, or 0 */
    size_t block_size; /* in lines */
} program_line;

/* All zeros is an empty program. */
typedef struct program {
    trace_case options;
    program_line *lines;
    size_t count;
    size_t capacity;
} program;

/* Reads a trace of one case. False once it has appended the cause to `error`. Either way the
 * program must be freed. */
bool program_read(program *p, const ferry_device *device, const char *trace, text *error);
/* Copies the statement's values too. */
void program_add(program *p, const statement *s);
void program_cut(program *p, size_t count);
void program_free(program *p);

/* A program's addresses are fixed, so such an option cannot be changed under it. */
bool option_moves_a_register(const ferry_device *device, uint32_t option);
/* The bytes of memory that the options call for. */
size_t options_memory_size(const trace_case *options);

/* Clears what a running oracle has written of a large memory, which spares its next start a slow
 * search for that. */
void oracle_blank_memory(instance *in, const oracle *o);
/* Powers on the subject's oracle, which has then cited nothing. False if it refuses the options. */
bool oracle_power_on(player *p, const subject *tested, const trace_case *options);
/* Whether the oracle gives the program's values under these options. */
bool program_holds(const program *p, player *oracle_player, const subject *tested,
                   const trace_case *options);

#endif
