/* The rules of docs/spec/nds-card.md, and how to choose between them. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_RULES_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_RULES_H

#include "fuzz/oracle/oracle.h"
#include "fuzz/oracle/provenance.h"

enum {
    CARD_01,
    CARD_01B,
    CARD_02,
    CARD_03,
    CARD_04,
    CARD_05,
    CARD_06,
    CARD_07,
    CARD_08,
    CARD_09,
    CARD_10,
    CARD_11,
    CARD_11B,
    CARD_12,
    CARD_13,
    CARD_14,
    CARD_15,
    CARD_16,
    CARD_17,
    CARD_18,
    CARD_19,
    CARD_20,
    CARD_21,
    CARD_22,
    CARD_23,
    CARD_24,
    CARD_25,
    CARD_26,
    CARD_28,
    CARD_29,
    CARD_30,
    CARD_30B,
    CARD_31,
    CARD_31B,
    CARD_31C,
    CARD_32,
    CARD_33,
    CARD_33B,
    CARD_33C,
    CARD_35,
    CARD_35B,
    CARD_36,
    CARD_37,
    CARD_38,
    CARD_38B,
    CARD_38C,
    CARD_39,
    CARD_40,
    CARD_40B,
    CARD_41,
    CARD_42,
    CARD_43,
    CARD_43B,
    CARD_44,
    CARD_45,
    CARD_46,
    CARD_46B,
    CARD_47,
    CARD_47B,
    CARD_48,
    CARD_48B,
    CARD_49,
    CARD_49B,
    CARD_50,
    CARD_50B,
    CARD_51,
    CARD_52,
    CARD_53,
    CARD_55,
    CARD_55B,
    CARD_56,
    CARD_56B,
    CARD_57,
    CARD_58,
    CARD_58B,
    CARD_59,
    CARD_59B,
    CARD_60,
    CARD_60B,
    CARD_61,
    CARD_62,
    CARD_63,
    CARD_64,
    CARD_64B,
    CARD_64C,
    CARD_65,
    CARD_66,
    CARD_67,
    CARD_68,
    CARD_RULE_COUNT
};

extern const oracle_rule card_rules[CARD_RULE_COUNT];

/* Of two rules behind one outcome, the likelier to be at fault; `rule` if they are level. */
uint32_t card_rarer(uint32_t rule, uint32_t other);

/* `rule` has left a value as it was. */
static inline void card_keep(uint32_t *why, uint32_t rule) {
    *why = card_rarer(rule, *why);
}

/* `rule`, unless `premise` is disputed. */
static inline uint32_t card_given(uint32_t rule, uint32_t premise) {
    return unless_disputed(card_rules, rule, premise);
}

#endif
