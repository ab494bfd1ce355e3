/* Fuzzes one device for a time, in worker processes that are started again if it kills them. */
#ifndef FERRY_FUZZ_CLI_CAMPAIGN_H
#define FERRY_FUZZ_CLI_CAMPAIGN_H

#include "fuzz/cli/foreign.h"
#include "fuzz/engine/triage.h"

typedef struct campaign_plan {
    subject subject; /* a plugin's device cannot be run here: see plugin_outline.h */
    foreign_source source;
    detours detours;
    uint32_t seconds;
    uint32_t jobs;
    uint32_t seed;              /* or 0 for a new one */
    uint32_t sequences;         /* a job stops after this many, if it is not 0 */
    const char *working_inputs; /* a folder that is read, and added to */
    const char *seed_inputs;    /* a folder that is only read, or NULL */
} campaign_plan;

/* Starts as all zeros. */
typedef struct campaign {
    detours detours; /* at the end */
    double seconds;
    uint64_t sequences;
    uint64_t new_sequences; /* those made by mutation */
    uint64_t inputs_passed_over;
    uint64_t operations;
    uint64_t values_compared;
    oracle_rule_set exercised;
    rule_flags shows_as[RULE_LIMIT];
    bool gave_up; /* the device crashed or hung too often to go on */
} campaign;

/* Adds to `findings`, which has an entry for each rule; those there already stay. False once it has
 * said why it could not go on. */
bool campaign_run(campaign *c, const campaign_plan *plan, finding *findings);

#endif
