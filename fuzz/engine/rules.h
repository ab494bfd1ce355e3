/* Rule numbers: an oracle's own, then the interface rules, which every device must keep. */
#ifndef FERRY_FUZZ_ENGINE_RULES_H
#define FERRY_FUZZ_ENGINE_RULES_H

#include "fuzz/oracle/oracle.h"
#include "fuzz/trace/text.h"

#ifdef __cplusplus
extern "C" {
#endif

enum {
    RULE_NONE = -1,
    RULE_CRASH = ORACLE_MAX_RULES,
    RULE_HANG,
    RULE_SAVED_STATE,
    RULE_RESET,
    RULE_NEXT_EVENT,
    RULE_REFUSAL,
    RULE_UNCLAIMED,
    RULE_LIMIT
};

typedef struct rule_flags {
    bool has[RULE_LIMIT];
} rule_flags;

void rule_flags_add(rule_flags *flags, const rule_flags *more);
uint32_t rule_flags_count(const rule_flags *flags);

bool rule_exists(const oracle *o, int rule);
const oracle_rule *rule_at(const oracle *o, int rule);
/* By id, in either letter case; RULE_NONE if there is none. */
int rule_find(const oracle *o, const char *id, size_t length);
bool rule_is_disputed(const oracle *o, int rule);
const char *rule_evidence(const oracle *o, int rule);
/* Appends "IPC-16 (hardware test): an empty read ...". */
void rule_print(text *out, const oracle *o, int rule);

static inline bool rule_set_has(const oracle_rule_set *set, int rule) {
    return rule < ORACLE_MAX_RULES && (set->words[rule / 64] >> (rule % 64) & 1);
}

static inline bool rule_set_within(const oracle_rule_set *part, const oracle_rule_set *whole) {
    return !(part->words[0] & ~whole->words[0]) && !(part->words[1] & ~whole->words[1]);
}

static inline bool rule_sets_meet(const oracle_rule_set *left, const oracle_rule_set *right) {
    return (left->words[0] & right->words[0]) || (left->words[1] & right->words[1]);
}

static inline void rule_set_add_all(oracle_rule_set *set, const oracle_rule_set *more) {
    for (size_t i = 0; i < FERRY_COUNT(set->words); i++) {
        set->words[i] |= more->words[i];
    }
}

static inline void rule_set_add_claims(oracle_rule_set *set, const oracle_notes *notes) {
    for (uint32_t i = 0; i < notes->claims.count; i++) {
        if (notes->claims.list[i].rule != ORACLE_OUTSIDE) {
            rule_set_add(set, notes->claims.list[i].rule);
        }
    }
}

/* The rule that the `wrong` bits break, by the oracle's claims: a settled one before a disputed
 * one, and none of `ignored`, which may be NULL. `*bits` gets the wrong bits under that rule. */
int rule_broken_by(const oracle *o, const oracle_notes *notes, uint32_t wrong,
                   const rule_flags *ignored, uint32_t *bits);

#ifdef __cplusplus
}
#endif

#endif
