#include "fuzz/engine/rules.h"

/* In the order of their numbers. */
static const oracle_rule interface_rules[RULE_LIMIT - ORACLE_MAX_RULES] = {
    {.id = "crash", .summary = "no sequence may crash the device or trip a sanitizer"},
    {.id = "hang", .summary = "every call returns"},
    {.id = "saved-state",
     .summary = "a device that loads a saved state goes on as the saver would"},
    {.id = "reset", .summary = "a reset restores what the spec page says, and nothing else"},
    {.id = "next-event", .summary = "nothing changes before the time that advance returned"},
    {.id = "refusal", .summary = "settings and inputs are refused just where the spec page says"},
    {.id = "unclaimed", .summary = "the oracle expects other bits, but names no rule for them"},
};

void rule_flags_add(rule_flags *flags, const rule_flags *more) {
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        flags->has[rule] |= more->has[rule];
    }
}

uint32_t rule_flags_count(const rule_flags *flags) {
    uint32_t count = 0;
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        count += flags->has[rule];
    }
    return count;
}

bool rule_exists(const oracle *o, int rule) {
    return rule >= ORACLE_MAX_RULES || (uint32_t)rule < o->rule_count;
}

const oracle_rule *rule_at(const oracle *o, int rule) {
    return rule < ORACLE_MAX_RULES ? &o->rules[rule] : &interface_rules[rule - ORACLE_MAX_RULES];
}

int rule_find(const oracle *o, const char *id, size_t length) {
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        if (rule_exists(o, rule) && text_spells(id, length, rule_at(o, rule)->id)) {
            return rule;
        }
    }
    return RULE_NONE;
}

bool rule_is_disputed(const oracle *o, int rule) {
    return rule_at(o, rule)->evidence == EVIDENCE_DISPUTED;
}

const char *rule_evidence(const oracle *o, int rule) {
    static const char *const names[] = {"hardware test", "firmware run",       "firmware read",
                                        "documented",    "emulator consensus", "disputed",
                                        "unknown"};
    return rule < ORACLE_MAX_RULES ? names[o->rules[rule].evidence] : "device interface";
}

void rule_print(text *out, const oracle *o, int rule) {
    text_append(out, "%s (%s): %s", rule_at(o, rule)->id, rule_evidence(o, rule),
                rule_at(o, rule)->summary);
}

int rule_broken_by(const oracle *o, const oracle_notes *notes, uint32_t wrong,
                   const rule_flags *ignored, uint32_t *bits) {
    int broken = RULE_NONE;
    /* Latest claim first, since it overrides; what no claim covers comes last. */
    for (int i = (int)notes->claims.count - 1; wrong != 0; i--) {
        bool has_rule = i >= 0 && notes->claims.list[i].rule != ORACLE_OUTSIDE;
        int rule = has_rule ? (int)notes->claims.list[i].rule : RULE_UNCLAIMED;
        uint32_t claimed = i < 0 ? wrong : wrong & notes->claims.list[i].bits;
        wrong &= ~claimed;
        if (claimed == 0 || (ignored && ignored->has[rule])) {
            continue;
        }
        if (rule == broken) {
            *bits |= claimed;
        } else if (broken == RULE_NONE ||
                   (rule_is_disputed(o, broken) && !rule_is_disputed(o, rule))) {
            broken = rule;
            *bits = claimed;
        }
    }
    return broken;
}
