/* One clock in nanoseconds across the cases of a run, each of which starts at its own time 0. */
#ifndef FERRY_FUZZ_CLI_TIMELINE_H
#define FERRY_FUZZ_CLI_TIMELINE_H

#include "fuzz/engine/player.h"

#define NANOSECONDS_IN_A_SECOND UINT64_C(1000000000)

/* Starts as all zeros. */
typedef struct timeline {
    uint64_t case_number;
    uint64_t case_start;
    uint64_t now; /* never steps back */
} timeline;

/* Moves to the player's time. True if that is in a new case. */
static inline bool timeline_follow(timeline *t, const player *p) {
    const ferry_device *device = p->current.device;
    bool new_case = t->case_number != p->cases_started;
    if (new_case) {
        t->case_number = p->cases_started;
        t->case_start = t->now;
    }
    double seconds =
        device->clock_cycles ? (double)p->now * device->clock_seconds / device->clock_cycles : 0;
    /* After about 290 years the clock stands still. */
    double passed = seconds * (double)NANOSECONDS_IN_A_SECOND;
    bool fits = (double)t->case_start + passed < (double)INT64_MAX;
    uint64_t now = fits ? t->case_start + (uint64_t)passed : t->now;
    t->now = now > t->now ? now : t->now;
    return new_case;
}

#endif
