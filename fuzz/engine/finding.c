#include "fuzz/engine/finding.h"

bool finding_is_direct(const finding *f) {
    return f->rule == f->symptom.rule;
}

bool finding_is_better(const finding *candidate, const finding *held) {
    if (held->lines == 0 || finding_is_direct(candidate) != finding_is_direct(held)) {
        return held->lines == 0 || finding_is_direct(candidate);
    }
    return candidate->lines < held->lines;
}

static bool covers(const finding *plainer, const finding *other) {
    const symptom *shown = &plainer->symptom;
    const symptom *also = &other->symptom;
    /* Data can be wrong either way for one reason; an absent interrupt and a spurious one cannot.
     */
    uint32_t common = shown->output < 0
                          ? (shown->missing | shown->extra) & (also->missing | also->extra)
                          : (shown->missing & also->missing) | (shown->extra & also->extra);
    return plainer->rule < ORACLE_MAX_RULES && shown->place == also->place && common != 0 &&
           rule_set_within(&plainer->specials, &other->touched);
}

/* A disputed rule is more special than any number of corners. */
static int count_specials(const finding *f) {
    int count = f->disputed ? ORACLE_MAX_RULES : 0;
    for (int rule = 0; rule < ORACLE_MAX_RULES; rule++) {
        count += rule_set_has(&f->specials, rule);
    }
    return count;
}

/* A strict order, so that findings never explain each other in a circle. */
static bool is_plainer(const finding *left, const finding *right) {
    if (count_specials(left) != count_specials(right)) {
        return count_specials(left) < count_specials(right);
    }
    return left->lines != right->lines ? left->lines < right->lines : left->rule < right->rule;
}

bool finding_explains(const finding *plainer, const finding *other) {
    if (plainer->lines == 0 || other->lines == 0 || plainer->rule == other->rule ||
        other->rule >= ORACLE_MAX_RULES) {
        return false;
    }
    bool needs_it = other->disputed && rule_set_has(&other->specials, plainer->rule);
    return (needs_it || covers(plainer, other)) && is_plainer(plainer, other);
}
