#include "fuzz/suite/verdicts.h"

#include <stdlib.h>
#include <string.h>

const char *verdict_name(verdict v) {
    static const char *const names[VERDICT_COUNT] = {"pass",     "broken",  "unsettled",
                                                     "accepted", "blocked", "untested"};
    return names[v];
}

verdict verdict_named(const char *name) {
    int v = 0;
    while (v < VERDICT_COUNT && strcmp(name, verdict_name((verdict)v)) != 0) {
        v++;
    }
    return (verdict)v;
}

verdict verdict_of_failure(const subject *tested, const rule_flags *accepted, int rule) {
    if (accepted->has[rule]) {
        return VERDICT_ACCEPTED;
    }
    return is_unsettled(tested, rule) ? VERDICT_UNSETTLED : VERDICT_BROKEN;
}

/* `causes` has, for each case already taken, the rules that fail in it or beneath it. */
static void take_case(const suite *s, size_t index, case_result *result, rule_flags *causes,
                      rule_result *rules) {
    const suite_case *c = &s->cases[index];
    for (size_t i = 0; i < c->rest_count; i++) {
        rule_flags_add(&causes[index], &causes[c->rests[i]]);
    }
    if (result->outcome != CASE_FAILED) {
        return;
    }
    bool fatal = result->rule == RULE_CRASH || result->rule == RULE_HANG;
    if (rule_flags_count(&causes[index]) != 0 && !fatal) {
        result->outcome = CASE_BLOCKED;
    } else {
        causes[index].has[result->rule] = true;
        rule_result *broken = &rules[result->rule];
        broken->failed = broken->failed ? broken->failed : c;
    }
    if (result->outcome == CASE_BLOCKED || result->rule != c->rule) {
        rule_flags_add(&rules[c->rule].blocked_by, &causes[index]);
    }
}

void verdicts_give(const suite *s, case_result *results, const subject *tested,
                   const rule_flags *accepted, rule_result *rules) {
    rule_flags *causes = allocate(s->count * sizeof *causes);
    rule_flags passed = {{false}};
    rule_flags unfinished = {{false}};
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        rules[rule] = (rule_result){.listed = (uint32_t)rule < tested->oracle->rule_count};
    }
    for (size_t i = 0; i < s->count; i++) {
        size_t index = s->order[i];
        int rule = s->cases[index].rule;
        take_case(s, index, &results[index], causes, rules);
        rules[rule].listed = true;
        passed.has[rule] |= results[index].outcome == CASE_PASSED;
        unfinished.has[rule] |= results[index].outcome == CASE_NOT_RUN;
    }
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        rule_result *r = &rules[rule];
        r->blocked_by.has[RULE_RESET] |= s->describes_reset.has[rule] && rules[RULE_RESET].failed;
        if (r->failed) {
            r->listed = true;
            r->verdict = verdict_of_failure(tested, accepted, rule);
            r->blocked_by.has[rule] = false;
        } else if (rule_flags_count(&r->blocked_by) != 0) {
            r->verdict = VERDICT_BLOCKED;
        } else {
            r->verdict =
                passed.has[rule] && !unfinished.has[rule] ? VERDICT_PASS : VERDICT_UNTESTED;
        }
    }
    free(causes);
}
