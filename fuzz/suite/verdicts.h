/* From the results of a suite's cases to one verdict a rule. */
#ifndef FERRY_FUZZ_SUITE_VERDICTS_H
#define FERRY_FUZZ_SUITE_VERDICTS_H

#include "fuzz/suite/cases.h"

typedef enum verdict {
    VERDICT_PASS,
    VERDICT_BROKEN,
    VERDICT_UNSETTLED,
    VERDICT_ACCEPTED,
    VERDICT_BLOCKED,
    VERDICT_UNTESTED,
    VERDICT_COUNT
} verdict;

const char *verdict_name(verdict v);
/* VERDICT_COUNT if there is none of that name. */
verdict verdict_named(const char *name);
static inline bool verdict_is_failure(verdict v) {
    return v == VERDICT_BROKEN || v == VERDICT_UNSETTLED || v == VERDICT_ACCEPTED;
}
/* For a rule that a device is seen to differ under. ferry's own must keep disputed rules too. */
verdict verdict_of_failure(const subject *tested, const rule_flags *accepted, int rule);

typedef struct rule_result {
    bool listed; /* false for an interface rule that has no case and was not broken */
    verdict verdict;
    const suite_case *failed; /* the plainest case that shows it broken, or NULL */
    rule_flags blocked_by;
} rule_result;

/* Fills `rules`, which has RULE_LIMIT entries, and turns failed cases into blocked ones. */
void verdicts_give(const suite *s, case_result *results, const subject *tested,
                   const rule_flags *accepted, rule_result *rules);

#endif
