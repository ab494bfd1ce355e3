/* The steps that only this machine has, and what a case may need of it. */
#ifndef FERRY_FUZZ_DEVICES_GC_PI_ROM_ACTIONS_H
#define FERRY_FUZZ_DEVICES_GC_PI_ROM_ACTIONS_H

#include "fuzz/rom/table.h"

enum {
    ACTION_GET_IRQ = ACTION_OWN,
    ACTION_GET_RAM,
    ACTION_GET_PIPE_BYTES, /* `address` is the End of a ring of the one spare slot */
    ACTION_GET_BURST_COUNT,
    ACTION_GET_ABORT,
    ACTION_SET_SOURCE, /* `address` is its bit, and `value` its level */
    ACTION_BAD_ACCESS,
    ACTION_RESET_PIPE,
    /* A read of what the case itself has set up, so that no earlier case excuses a wrong value. */
    ACTION_STRICT_READ,
    /* Stores the step's words, `width` bits of each, at `address` in the pipe. `mask` has the
     * address bits of FIFO_CURRENT. */
    ACTION_GATHER
};

enum {
    NEEDS_BAD_ACCESS = 1,
    NEEDS_ERROR_SOURCE = 2, /* a bad access is only its way to raise source 0 */
    NEEDS_BURST_COUNT = 4,
    NEEDS_ABORTS = 8,
    NEEDS_FAIR_BLAME = 16 /* a failure is laid to the case's rule, as in a suite */
};

/* Bits of CAUSE, by number. */
enum {
    SOURCE_ERROR,
    SOURCE_DVD = 2,
    SOURCE_SERIAL,
    SOURCE_EXPANSION,
    SOURCE_AUDIO,
    SOURCE_DSP,
    SOURCE_VIDEO = 8,
    SOURCE_TOKEN,
    SOURCE_FINISH,
    SOURCE_COMMANDS,
    SOURCE_HOLLYWOOD = 14,
    SOURCE_COUNT
};

#endif
