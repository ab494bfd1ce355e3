/* The rules of docs/spec/gc-pi.md, and how to choose between them. */
#ifndef FERRY_FUZZ_DEVICES_GC_PI_ORACLE_RULES_H
#define FERRY_FUZZ_DEVICES_GC_PI_ORACLE_RULES_H

#include "fuzz/oracle/oracle.h"
#include "fuzz/oracle/provenance.h"

enum {
    PI_01,
    PI_02,
    PI_03,
    PI_03B,
    PI_04,
    PI_04B,
    PI_05,
    PI_06,
    PI_07,
    PI_08,
    PI_09,
    PI_10,
    PI_11,
    PI_12,
    PI_13,
    PI_14,
    PI_15,
    PI_16,
    PI_16B,
    PI_17,
    PI_17B,
    PI_18,
    PI_19,
    PI_20,
    PI_20B,
    PI_21,
    PI_21B,
    PI_22,
    PI_22B,
    PI_22C,
    PI_23,
    PI_24,
    PI_25,
    PI_25B,
    PI_26,
    PI_27,
    PI_27B,
    PI_28,
    PI_28B,
    PI_29,
    PI_RULE_COUNT
};

extern const oracle_rule pi_rules[PI_RULE_COUNT];

static inline bool is_disputed(uint32_t rule) {
    return pi_rules[rule].evidence == EVIDENCE_DISPUTED;
}

static inline uint32_t given(uint32_t rule, uint32_t premise) {
    return unless_disputed(pi_rules, rule, premise);
}

/* `rule` has left a value as it was. */
static inline void keep(uint32_t *why, uint32_t rule) {
    *why = given(rule, *why);
}

#endif
