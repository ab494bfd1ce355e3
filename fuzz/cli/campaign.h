/* Fuzzes one device for a time, in worker processes that are started again if it kills them. */
#ifndef FERRY_FUZZ_CLI_CAMPAIGN_H
#define FERRY_FUZZ_CLI_CAMPAIGN_H

#include "fuzz/engine/triage.h"

#include <signal.h>

typedef struct campaign_plan {
    uint32_t seconds;
    uint32_t jobs;
    uint32_t seed;              /* or 0 for a new one */
    uint32_t sequences;         /* a job stops after this many, if it is not 0 */
    const char *working_inputs; /* a folder that is read, and added to */
    const char *seed_inputs;    /* a folder that is only read, or NULL */
} campaign_plan;

/* Starts as all zeros, with its subject. */
typedef struct campaign {
    subject subject;
    double seconds;
    uint64_t sequences;
    uint64_t operations;
    oracle_rule_set exercised;
    finding findings[RULE_LIMIT]; /* those with no lines are absent */
    rule_flags shows_as[RULE_LIMIT];
    bool gave_up; /* the device crashed or hung too often to go on */
} campaign;

/* Set by a signal handler to end the campaign early, with what it has. */
extern volatile sig_atomic_t campaign_interrupted;

/* False, once it has said why, if nothing could be tested. */
bool campaign_run(campaign *c, const campaign_plan *plan);
void campaign_free(campaign *c);

#endif
