/* The steps that only this machine has. */
#ifndef FERRY_FUZZ_DEVICES_GC_PI_ROM_ACTIONS_H
#define FERRY_FUZZ_DEVICES_GC_PI_ROM_ACTIONS_H

#include "fuzz/rom/table.h"

enum {
    ACTION_GET_IRQ = ACTION_OWN,
    ACTION_GET_RAM,
    ACTION_GET_PIPE_BYTES, /* `address` is the End of a ring of the one spare slot */
    ACTION_SET_VIDEO_IRQ,
    ACTION_RESET_PIPE,
    /* Stores the step's words, `width` bits of each, at `address` in the pipe. `mask` has the
     * address bits of FIFO_CURRENT. */
    ACTION_GATHER
};

#endif
