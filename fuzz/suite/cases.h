/* Plays a suite's cases on a device. */
#ifndef FERRY_FUZZ_SUITE_CASES_H
#define FERRY_FUZZ_SUITE_CASES_H

#include "fuzz/engine/detours.h"
#include "fuzz/engine/finding.h"
#include "fuzz/engine/player.h"
#include "fuzz/engine/subject.h"
#include "fuzz/suite/suite.h"
#include "fuzz/trace/reader.h"

typedef enum case_outcome {
    CASE_NOT_RUN,
    CASE_PASSED,
    CASE_FAILED,
    CASE_BLOCKED, /* it failed, and so did a case that it rests on */
    CASE_SKIPPED,
    CASE_FAULTY /* the suite's own text is wrong */
} case_outcome;

/* It holds no pointers, and `line` is kept up to date, so it can outlast a process that dies. */
typedef struct case_result {
    case_outcome outcome;
    int rule;               /* that a failure breaks: the case's own, or one of the interface's */
    volatile uint32_t line; /* of the case's trace, from 0 */
    uint32_t round;         /* if that line is in a block, from 1 */
    uint64_t values_compared;
    bool waited_long; /* for over a minute in all */
    bool ran_long;    /* for more than 2^15 statements, with their repeats */
    uint64_t place;   /* as in a symptom, where a value was wrong */
    uint32_t wrong_bits;
    bool refused;          /* skipped because the device would not start */
    char remark[400];      /* what the device gave, or what it lacks */
    char device_line[300]; /* if the case ran with other options than its own */
} case_result;

typedef struct case_runner {
    subject subject;
    bool untimed;
    bool skips_oracle; /* the caller may set this, to play ferry's own device alone */
    ferry_plugin devices;
    trace_reader *reader;
    player device;
    player oracle;
} case_runner;

/* `beat` may be NULL. */
void runner_open(case_runner *r, const subject *tested, bool untimed, heartbeat *beat);
void runner_close(case_runner *r);

/* ferry's own device passes only if the oracle does too. */
void runner_play(case_runner *r, const suite_case *c, case_result *result);
/* The rules that the oracle cites or uses in a case. */
oracle_rule_set runner_cited(case_runner *r, const suite_case *c);
/* Where a case failed with a wrong value, in the oracle's terms. */
sighting runner_sighting(case_runner *r, const suite_case *c, const case_result *result);

/* The failed case as a trace that ends where it failed. */
finding case_finding(const suite_case *c, const case_result *result);

#endif
