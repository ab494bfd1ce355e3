/* The rules of docs/spec/ql-ipc.md, as indexes into the oracle's table. */
#ifndef FERRY_FUZZ_DEVICES_QL_IPC_ORACLE_RULES_H
#define FERRY_FUZZ_DEVICES_QL_IPC_ORACLE_RULES_H

#include "fuzz/oracle/oracle.h"

enum {
    QL_01,
    QL_02,
    QL_03,
    QL_04,
    QL_04B,
    QL_05,
    QL_05B,
    QL_06,
    QL_07,
    QL_07B,
    QL_07C,
    QL_08,
    QL_09,
    QL_10,
    QL_10B,
    QL_10C,
    QL_11,
    QL_11B,
    QL_12,
    QL_12B,
    QL_13,
    QL_13B,
    QL_14,
    QL_15,
    QL_16,
    QL_16B,
    QL_17,
    QL_18,
    QL_19,
    QL_20,
    QL_21,
    QL_21B,
    QL_22,
    QL_22B,
    QL_23,
    QL_24,
    QL_24B,
    QL_24C,
    QL_25,
    QL_26,
    QL_26B,
    QL_26C,
    QL_27,
    QL_27B,
    QL_28,
    QL_28B,
    QL_29,
    QL_30,
    QL_30B,
    QL_31,
    QL_31B,
    QL_32,
    QL_32B,
    QL_32C,
    QL_32D,
    QL_33,
    QL_33B,
    QL_34,
    QL_34B,
    QL_35,
    QL_36,
    QL_39,
    QL_39B,
    QL_40,
    QL_41,
    QL_42,
    QL_43,
    QL_RULE_COUNT
};

extern const oracle_rule ql_rules[QL_RULE_COUNT];

/* Of two rules behind one outcome, the likelier to be at fault: a disputed rule, else a corner
 * rule, else `rule`. So `other` may be any everyday rule when nothing special has happened. */
uint32_t ql_rarer(uint32_t rule, uint32_t other);

#endif
