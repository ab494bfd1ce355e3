/* The single steps of a lockstep run. Each may set `ended`, after which none may follow. */
#ifndef FERRY_FUZZ_ENGINE_STEPS_H
#define FERRY_FUZZ_ENGINE_STEPS_H

#include "fuzz/engine/lockstep.h"

/* One value from both sides. */
typedef struct value_pair {
    uint32_t expected;
    uint32_t got;
} value_pair;

/* Ends the run with a symptom that is no wrong value, unless its rule is ignored. */
void step_fail(lockstep *l, int rule, const statement *s, const char *what);

void step_write(lockstep *l, const statement *s);
/* A write that leaves the oracle as it is. Nothing is compared, and it cites no rule. */
void step_rewrite(lockstep *l, const statement *s);
void step_read(lockstep *l, const statement *s);
void step_set(lockstep *l, const statement *s);
void step_get(lockstep *l, uint32_t output, uint32_t offset);
void step_reset(lockstep *l);
void step_reload(lockstep *l);
void step_rewind(lockstep *l, uint64_t cycles);
/* Tells neither side, so that the next step has to catch up by itself. A plugin's device is taken
 * most of the way through a long wait. */
void step_wait(lockstep *l, uint64_t cycles);
/* See RECORD_JUMP. */
void step_jump(lockstep *l, uint32_t bit, uint32_t short_by);
void step_wait_event(lockstep *l, bool early);
/* Polls until both sides match. Differences in `unjudged` bits of the last poll are left to the
 * caller, who finds the rule in `*rule`. False if it gave up or the run ended. */
bool step_until(lockstep *l, const statement *s, uint32_t unjudged, value_pair *last, int *rule);
/* Sends a nibble over the link, or receives one. */
void step_nibble(lockstep *l, bool receiving, uint32_t nibble);

void step_compare_outputs(lockstep *l);
void step_compare_memory(lockstep *l);

#endif
