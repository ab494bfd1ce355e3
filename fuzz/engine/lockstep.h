/* Runs a fuzzer input on a device and its oracle together, comparing every read, every output
 * after every step, and the memory at the end. */
#ifndef FERRY_FUZZ_ENGINE_LOCKSTEP_H
#define FERRY_FUZZ_ENGINE_LOCKSTEP_H

#include "fuzz/engine/data_store.h"
#include "fuzz/engine/detours.h"
#include "fuzz/engine/instance.h"
#include "fuzz/engine/record.h"
#include "fuzz/engine/rules.h"
#include "fuzz/engine/transcript.h"

#ifdef __cplusplus
extern "C" {
#endif

#define LOCKSTEP_MAX_AVOIDED 64

/* What a supervising process needs in order to tell what killed or stalled this one. */
typedef struct lockstep_progress {
    heartbeat beat;
    volatile size_t record;
    volatile uint64_t step_type; /* a hash of the step's kind, its target and the rules it cites */
    size_t count;
    record records[RECORD_MAX_COUNT];
    /* A run ends short of a step of one of these types. */
    uint32_t avoided_count;
    uint64_t avoided[LOCKSTEP_MAX_AVOIDED];
} lockstep_progress;

typedef struct symptom {
    int rule;
    size_t records_used; /* all of a block, once it has been repeated */
    int output;          /* the one that differed, or -1 */
    uint64_t place;      /* from place_of, or 0 if no value was wrong */
    uint32_t bits;       /* the wrong ones, by their place in the aligned word */
} symptom;

typedef struct lockstep {
    /* The caller may change these between runs. */
    rule_flags ignored;          /* differences under these rules do not end a run */
    const symptom *only_like;    /* if set, nor do those in other places or bits */
    transcript *transcript;      /* or NULL */
    bool oracle_only;            /* the device is left out */
    bool defers_strays;          /* the caller looks for them later: see memories.h */
    lockstep_progress *progress; /* never NULL */
    const detours *detours;      /* never NULL; its masks are for the caller to put in `ignored` */

    /* Of the latest run. */
    symptom symptom;
    oracle_rule_set cited;
    oracle_rule_set claimed;
    uint32_t
        cited_at[ORACLE_MAX_RULES]; /* with a transcript: the latest step to cite each, from 1 */
    uint32_t steps;
    uint32_t values_compared;
    ferry_error refusal; /* why the device would not start */
    instance device;     /* still live */

    subject subject;
    instance oracle;
    oracle_notes *notes;
    data_store data;
    trace_case current;
    ferry_time now;
    ferry_time second;
    ferry_time long_wait; /* the limit on a run's time leaves these two out */
    ferry_time uncounted;
    ferry_time too_long_a_jump; /* for this plugin, as an earlier run has shown */
    bool repeating;             /* it is in a block, past the first round */
    ferry_time repeated_cycles;
    uint32_t repeated_steps;
    uint32_t repeated_records;
    bool ran_both;
    bool memories_are_equal;
    ferry_time busy_rest; /* the latest rest, if the oracle did more than one thing in it */
    bool ended;
    bool changed; /* the device's outputs moved in the latest comparison */
    uint32_t watched[TRACE_MAX_SIGNALS];
    uint32_t watched_count;
    uint32_t timing_outputs; /* a bit for each output that measures time */
    uint32_t levels[TRACE_MAX_SIGNALS];
    uint32_t values[UINT8_MAX];
    lockstep_progress own_progress;
} lockstep;

lockstep *lockstep_create(const subject *tested);
void lockstep_destroy(lockstep *l);

/* True if the two differed; `symptom` says how. */
bool lockstep_run(lockstep *l, const record *records, size_t count);

/* The registers that reading leaves alone, as a read from each port. A register's index in that
 * list is its bit in `rewritten`. */
#define LOCKSTEP_MAX_PROBES 63
size_t lockstep_probes(const ferry_device *device, record *probes);

/* Appends an input as a trace of the oracle's values, without running the device. `everything` is
 * as in a transcript. Returns the number of lines. */
uint32_t lockstep_show(lockstep *l, const record *records, size_t count, bool everything,
                       text *out);

#ifdef __cplusplus
}
#endif

#endif
