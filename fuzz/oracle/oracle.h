/* An oracle: a second, naive implementation of a device, written from its spec page alone, which
 * also says which rule decided each answer (notes.h).
 *
 * It fills in a ferry_device as a plugin would: `name`, `size`, the functions, and the names of
 * all its options (with their choices), inputs and outputs. It needs no save or load. It is given
 * any address, aligned to the width, and its time never steps back. */
#ifndef FERRY_FUZZ_ORACLE_ORACLE_H
#define FERRY_FUZZ_ORACLE_ORACLE_H

#include "ferry/device.h"
#include "fuzz/oracle/notes.h"

typedef struct oracle {
    const ferry_device *device;
    const oracle_rule *rules; /* every rule that it can cite or claim, and no others */
    uint32_t rule_count;
    oracle_notes *(*notes)(void *self);
} oracle;

#endif
