/* A process that fuzzes, and what it leaves for the one that started it. */
#ifndef FERRY_FUZZ_CLI_WORKER_H
#define FERRY_FUZZ_CLI_WORKER_H

#include "fuzz/cli/campaign.h"
#include "fuzz/cli/child.h"

/* Shrinking one difference may take this long, or a quarter of a longer run. */
#define SHRINK_SECONDS 5

/* Shared between the two processes, and kept when the worker is started again. */
typedef struct worker_memory {
    uint32_t device; /* these five are from the plan */
    uint32_t seconds;
    uint32_t jobs;
    uint32_t seed;
    uint32_t sequences;

    lockstep_progress progress;
    triage_memory triage;
    volatile double deadline;
    uint64_t new_sequences;
    uint64_t inputs_passed_over;
    bool loaded;
} worker_memory;

/* Starts a child that fuzzes until the deadline, appending to `journal` whatever it learns of each
 * difference. The caller closes the child's log. */
void worker_start(child *c, const campaign_plan *plan, uint32_t seed, worker_memory *memory,
                  FILE *journal);

/* Hands `keep` the last word on each difference, unless that withdrew it. `keep` owns the trace. */
void journal_read(FILE *journal, void (*keep)(void *context, finding found), void *context);

#endif
