/* A rule of a spec page. */
#ifndef FERRY_FUZZ_ORACLE_RULE_H
#define FERRY_FUZZ_ORACLE_RULE_H

#include <stdbool.h>
#include <stdint.h>

/* Strongest first. */
typedef enum oracle_evidence {
    EVIDENCE_HARDWARE_TEST,
    EVIDENCE_FIRMWARE_RUN,
    EVIDENCE_FIRMWARE_READ,
    EVIDENCE_DOCUMENTED,
    EVIDENCE_CONSENSUS,
    EVIDENCE_DISPUTED, /* ferry's choice: a difference in another device is only unsettled */
    EVIDENCE_UNKNOWN   /* never an oracle's: of a rule in another release's result */
} oracle_evidence;

typedef struct oracle_rule {
    const char *id; /* as on the spec page: "IPC-16", or "IPC-17b" for a part with other evidence */
    oracle_evidence evidence;
    /* A special case, which a trace can avoid and still use the device. It is blamed ahead of an
     * everyday rule, which any use of the device goes by. */
    bool corner;
    const char *summary; /* "an empty read returns the word last received" */
} oracle_rule;

/* An oracle lists its rules once, in its rules.inc:
 *
 *     RULE(IPC_16, "IPC-16", HARDWARE_TEST, CORNER, "an empty read returns ...")
 *
 * It includes that file in an enum with RULE defined as RULE_INDEX, and in an array of
 * oracle_rule with RULE defined as RULE_ENTRY. */
#define RULE_INDEX(name, id, evidence, kind, summary) name,
#define RULE_ENTRY(name, id, evidence, kind, summary)                                              \
    {id, EVIDENCE_##evidence, RULE_IS_##kind, summary},
#define RULE_IS_CORNER true
#define RULE_IS_EVERYDAY false

#define ORACLE_MAX_RULES 128

/* A set of rules, by their indexes. */
typedef struct oracle_rule_set {
    uint64_t words[ORACLE_MAX_RULES / 64];
} oracle_rule_set;

static inline void rule_set_add(oracle_rule_set *set, uint32_t rule) {
    set->words[rule / 64] |= (uint64_t)1 << (rule % 64);
}

#endif
