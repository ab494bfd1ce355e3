/* Turns the differences that fuzzing meets into findings: one shortest trace for each rule, with
 * the many symptoms of one fault laid at one door. docs/fuzzing.md describes the method. */
#ifndef FERRY_FUZZ_ENGINE_TRIAGE_H
#define FERRY_FUZZ_ENGINE_TRIAGE_H

#include "fuzz/engine/finding.h"
#include "fuzz/engine/shrink.h"

#ifdef __cplusplus
extern "C" {
#endif

/* All that a campaign has learnt. It holds no live pointers, so it can outlast a process. Starts as
 * all zeros. */
typedef struct triage_memory {
    uint64_t sequences;
    uint64_t operations;
    uint64_t triage_work;
    oracle_rule_set exercised;
    finding best[RULE_LIMIT];        /* without their traces */
    rule_flags shows_as[RULE_LIMIT]; /* for each rule blamed, others that its fault may explain */
    rule_flags examined;
} triage_memory;

typedef struct triage {
    lockstep *lockstep;
    triage_memory *memory;
    /* Hears of each finding that is the best so far for its rule. */
    void (*report)(void *context, const finding *found);
    void *context;

    uint64_t work_limit;
    oracle_rule_set may_cite;
    sequence failing;
    sequence probed;
} triage;

/* Runs one fuzzer input, and looks into any difference that may be news. */
void triage_input(triage *t, const uint8_t *bytes, size_t size);

#ifdef __cplusplus
}
#endif

#endif
