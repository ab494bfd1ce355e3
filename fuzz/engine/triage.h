/* Turns the differences that fuzzing meets into findings, one for each fault. docs/fuzzing.md
 * describes the method. */
#ifndef FERRY_FUZZ_ENGINE_TRIAGE_H
#define FERRY_FUZZ_ENGINE_TRIAGE_H

#include "fuzz/engine/finding.h"
#include "fuzz/engine/lockstep.h"
#include "fuzz/engine/shrink.h"

#ifdef __cplusplus
extern "C" {
#endif

/* All that a campaign has learnt. It holds no pointers, so it can outlast a process. Starts as all
 * zeros, with any detours that are known already. */
typedef struct triage_memory {
    detours detours;
    uint64_t sequences;
    uint64_t operations;
    uint64_t values_compared;
    uint64_t triage_work;
    uint64_t differences; /* how many have been looked into */
    oracle_rule_set exercised;
    rule_flags shows_as[RULE_LIMIT]; /* for each rule blamed, others that its fault may explain */
    rule_flags explained;            /* a difference under these has been traced to a known fault */
} triage_memory;

typedef struct triage {
    lockstep *lockstep;
    triage_memory *memory;
    /* Called when a difference is first seen, and again as more is learnt of it. Each call replaces
     * the one before for that difference, and a finding with no lines withdraws it. */
    void (*report)(void *context, const finding *found);
    /* Whether the work on the latest difference must stop. NULL for never. */
    bool (*is_late)(void *context);
    void *context;
    /* Saves time with a large memory. The caller must then end with triage_look_for_strays. */
    bool defers_strays;

    text deferred; /* the inputs since the last look: each is its count, then its records */
    uint32_t deferred_count;
    uint64_t work_limit;
    bool cut_short;
    oracle_rule_set may_cite;
    sequence failing;
    sequence probed;
} triage;

/* Finds the registers that are wrong at power-on and that a write puts right. */
void triage_prepare(triage *t);
/* Runs one fuzzer input, and looks into any difference. */
void triage_input(triage *t, const uint8_t *bytes, size_t size);
/* Looks for bytes of a large memory that only the device has written (memories.h). If there are
 * any, runs the inputs since the last look again, to find which one wrote them. */
void triage_look_for_strays(triage *t);

#ifdef __cplusplus
}
#endif

#endif
