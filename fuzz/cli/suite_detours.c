/* From the suite's results to what the fuzzer must search around. */
#include "fuzz/cli/assessment.h"

/* The rules that most cases cite, or that merely looking at the outputs does. */
static oracle_rule_set everyday_rules(const device_result *result, case_runner *runner) {
    size_t citing[ORACLE_MAX_RULES] = {0};
    for (size_t i = 0; i < result->suite.count; i++) {
        const suite_case *c = &result->suite.cases[i];
        oracle_rule_set cited = c->large ? (oracle_rule_set){{0}} : runner_cited(runner, c);
        for (int rule = 0; rule < ORACLE_MAX_RULES; rule++) {
            citing[rule] += rule_set_has(&cited, rule);
        }
    }

    lockstep *l = lockstep_create(&runner->subject);
    l->oracle_only = true;
    lockstep_run(l, NULL, 0);
    oracle_rule_set everyday = l->cited;
    rule_set_add_all(&everyday, &l->notes->cited);
    lockstep_destroy(l);
    for (uint32_t rule = 0; rule < ORACLE_MAX_RULES; rule++) {
        if (2 * citing[rule] > result->suite.count) {
            rule_set_add(&everyday, rule);
        }
    }
    return everyday;
}

/* Whether a failure of this timed case puts all of the device's timing in doubt. */
static bool spoils_timing(const oracle *o, int rule) {
    return rule < ORACLE_MAX_RULES && !(rule_is_disputed(o, rule) && rule_at(o, rule)->corner);
}

/* Without timing, disputed rules about time are not compared either. */
static void mask_disputed_timing(const subject *tested, detours *d) {
    const timing_profile *timing = timing_of(tested);
    for (int rule = 0; timing && rule < (int)tested->oracle->rule_count; rule++) {
        d->masked.has[rule] |= rule_is_disputed(tested->oracle, rule) &&
                               list_has(timing->rules, rule_at(tested->oracle, rule)->id);
    }
}

detours suite_detours(const assessment *a, const device_result *result) {
    const subject *tested = &result->subject;
    subject own = *tested;
    own.foreign = NULL;
    case_runner runner;
    runner_open(&runner, &own, false, NULL);
    detours d = {.untimed = a->untimed || lacks_timing(tested),
                 .everyday = everyday_rules(result, &runner)};
    for (size_t i = 0; i < result->suite.count; i++) {
        const suite_case *c = &result->suite.cases[i];
        const case_result *played = &result->cases[i];
        if (played->outcome != CASE_FAILED && played->outcome != CASE_BLOCKED) {
            continue;
        }
        if (c->large && played->outcome == CASE_FAILED) {
            d.early_only |= played->waited_long && !played->ran_long;
            d.short_only |= played->ran_long;
        }
        if (c->large && played->outcome == CASE_BLOCKED) {
            continue; /* its cause is kept clear of, and its own rule may well hold */
        }
        if (played->rule == RULE_CRASH || played->rule == RULE_HANG) {
            detours_avoid(&d, c->rule);
        } else if (c->timed && spoils_timing(tested->oracle, played->rule)) {
            d.untimed = true;
        } else if (played->outcome == CASE_FAILED || played->rule < ORACLE_MAX_RULES) {
            detours_add(&d, played->rule);
            if (played->place != 0 && played->rule < ORACLE_MAX_RULES) {
                detours_note(&d, tested->oracle, runner_sighting(&runner, c, played));
            }
        }
    }
    runner_close(&runner);
    if (d.untimed) {
        mask_disputed_timing(tested, &d);
    }
    return d;
}
