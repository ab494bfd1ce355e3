/* What the suite's settled tests do. They were written to keep clear of disputed rules, even where
 * the oracle does not cite those, so a sequence from the corpus keeps to the same ground. */
#ifndef FERRY_FUZZ_VECTORS_HABITS_H
#define FERRY_FUZZ_VECTORS_HABITS_H

#include "fuzz/engine/record.h"
#include "fuzz/vectors/vector.h"

#define HABITS_MAX_OPENING 4

typedef struct habits {
    bool uses_input[TRACE_MAX_SIGNALS];
    bool uses_output[TRACE_MAX_SIGNALS];
    uint64_t settings[TRACE_MAX_OPTIONS]; /* a bit for each that is used */
    record opening[HABITS_MAX_OPENING];   /* the writes and waits that most tests start with */
    size_t opening_count;
    oracle_rule_set usual_rules;
} habits;

habits habits_of(player *oracle_player, const subject *tested, const vector_list *settled);
/* False if one of the `avoided` rules has shaped the oracle's state, and is not a usual one. */
bool habits_allow_state(const habits *h, const oracle_notes *notes, const oracle_rule_set *avoided);
/* False for an input or an option's setting that no settled test uses. */
bool habits_allow_record(const habits *h, const subject *tested, const record *r);

#endif
