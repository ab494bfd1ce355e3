/* Lets an oracle follow a recording of a device that is early, late or instant. The oracle
 * finishes its work after every step, and the recording may say "not yet" for a while. */
#ifndef FERRY_FUZZ_ENGINE_LEEWAY_H
#define FERRY_FUZZ_ENGINE_LEEWAY_H

#include "fuzz/engine/instance.h"
#include "fuzz/engine/timing.h"
#include "fuzz/trace/statement.h"

struct player;

/* Starts as all zeros, with its profile. */
typedef struct leeway {
    const timing_profile *timing;
    ferry_time late_until; /* the device may still be at the work that the oracle has finished */
    ferry_time racing_since;
    ferry_time racing_until;          /* the same, for what it does in its own time */
    uint32_t owed[TRACE_MAX_SIGNALS]; /* pulses that it may not have raised yet */
} leeway;

void leeway_finish_work(struct player *p);
/* Notes any work that the oracle has just done ahead of time, for this `set`. */
void leeway_note_input(struct player *p, const statement *s);
/* Notes what the oracle will do by itself before `until`. */
void leeway_pass_time(struct player *p, ferry_time until);
/* Whether timing alone could make a device give what `s` expects, where the oracle has `value`. */
bool leeway_excuses(struct player *p, const statement *s, uint32_t value);

/* The first flag among these bits of the value that `s` reads or gets, or NULL. */
const status_flag *timing_flag_in(const timing_profile *timing, const trace_case *current,
                                  const statement *s, uint32_t bits);
/* How far the `set` that an oracle has just taken has put its clock ahead. `timing` may be NULL. */
uint32_t timing_lead(const timing_profile *timing, instance *in, ferry_time now,
                     const statement *s);

#endif
