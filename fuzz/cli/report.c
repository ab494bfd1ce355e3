#include "fuzz/cli/report.h"

#include <string.h>

size_t sort_findings(const device_result *result, int *rules) {
    const oracle *o = result->subject.oracle;
    size_t count = 0;
    for (int rank = -1; rank <= EVIDENCE_UNKNOWN; rank++) {
        for (int rule = 0; rule < RULE_LIMIT; rule++) {
            if (result->findings[rule].lines != 0 &&
                rank == (rule < ORACLE_MAX_RULES ? (int)o->rules[rule].evidence : -1)) {
                rules[count++] = rule;
            }
        }
    }
    return count;
}

uint32_t count_verdicts(const device_result *result, verdict wanted) {
    uint32_t count = 0;
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        count += result->rules[rule].listed && result->rules[rule].verdict == wanted;
    }
    return count;
}

uint32_t count_rules(const device_result *result) {
    uint32_t count = 0;
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        count += result->rules[rule].listed;
    }
    return count;
}

/* Another release's rule is known to be settled only if it has failed as one. */
static bool is_settled(const device_result *result, int rule) {
    oracle_evidence evidence = rule_at(result->subject.oracle, rule)->evidence;
    return evidence == EVIDENCE_UNKNOWN ? verdict_is_failure(result->rules[rule].verdict)
                                        : evidence != EVIDENCE_DISPUTED;
}

score suite_score(const device_result *result) {
    score total = {0, 0, 0};
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        if (result->rules[rule].listed && is_settled(result, rule)) {
            total.settled++;
            verdict given = result->rules[rule].verdict;
            total.passed += given == VERDICT_PASS;
            total.unjudged += given == VERDICT_BLOCKED || given == VERDICT_UNTESTED;
        }
    }
    return total;
}

rule_flags also_explained(const device_result *result, int rule) {
    rule_flags others = result->campaign.shows_as[rule];
    for (int other = 0; other < RULE_LIMIT; other++) {
        others.has[other] |= result->rules[other].blocked_by.has[rule];
        others.has[other] &= result->findings[other].lines == 0;
    }
    return others;
}

rule_flags accepted_but_unseen(const device_result *result) {
    rule_flags unseen = result->accepted;
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        unseen.has[rule] &= result->findings[rule].lines == 0;
    }
    return unseen;
}

rule_flags unexercised(const device_result *result) {
    rule_flags missed = {{false}};
    for (int rule = 0; rule < (int)result->subject.oracle->rule_count; rule++) {
        missed.has[rule] = !rule_set_has(&result->campaign.exercised, rule);
    }
    return missed;
}

rule_flags searched_around(const device_result *result) {
    const detours *d = &result->campaign.detours;
    rule_flags around = d->masked;
    for (int rule = 0; rule < ORACLE_MAX_RULES; rule++) {
        around.has[rule] |= rule_set_has(&d->avoided, rule);
    }
    return around;
}

void append_rules(text *out, const oracle *o, const rule_flags *rules) {
    const char *separator = "";
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        if (rules->has[rule]) {
            text_append(out, "%s%s", separator, rule_at(o, rule)->id);
            separator = ", ";
        }
    }
}

static bool is_skip_of(const device_result *result, size_t index, int rule) {
    return result->cases[index].outcome == CASE_SKIPPED &&
           (rule == RULE_NONE || result->suite.cases[index].rule == rule);
}

bool is_first_skip(const device_result *result, size_t index, int rule) {
    bool first = is_skip_of(result, index, rule);
    for (size_t i = 0; first && i < index; i++) {
        first = !is_skip_of(result, i, rule) ||
                strcmp(result->cases[i].remark, result->cases[index].remark) != 0;
    }
    return first;
}

void append_lacks(text *out, const device_result *result, int rule) {
    const char *separator = "";
    for (size_t i = 0; i < result->suite.count; i++) {
        const case_result *skipped = &result->cases[i];
        if (is_first_skip(result, i, rule)) {
            text_append(out, "%s%s", separator, skipped->remark);
            separator = result->rom ? "; " : ", ";
        }
    }
}
