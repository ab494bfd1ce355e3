/* The two memories of a lockstep run. Large ones are slow to clear and to compare, so between runs
 * only the bytes that the oracle wrote are cleared. The device may have written others, which are
 * called strays. */
#ifndef FERRY_FUZZ_ENGINE_MEMORIES_H
#define FERRY_FUZZ_ENGINE_MEMORIES_H

#include "fuzz/engine/lockstep.h"

bool memories_are_large(const lockstep *l);
/* Comes between two runs, with both sides stopped. */
void memories_clear(lockstep *l);
/* False if they differ, with the first such place in `*offset`. Where `l->defers_strays` is set,
 * large ones are compared only where the oracle wrote. */
bool memories_agree(lockstep *l, uint32_t *offset);
/* Whether the device has written any strays since this was last asked. It stops both sides. */
bool memories_had_strays(lockstep *l);

#endif
