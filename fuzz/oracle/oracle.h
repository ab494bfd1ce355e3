/* An oracle: a second, naive implementation of a device, written from its spec page alone, which
 * also says which rule decided each answer.
 *
 * It fills in a ferry_device as any plugin would: `name`, `size`, the functions, and the names of
 * all its options (with their choices), inputs and outputs. It needs no save or load. It is given
 * any address, aligned to the width, and its time never steps back. */
#ifndef FERRY_FUZZ_ORACLE_ORACLE_H
#define FERRY_FUZZ_ORACLE_ORACLE_H

#include "ferry/device.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Strongest first. */
typedef enum oracle_evidence {
    EVIDENCE_HARDWARE_TEST,
    EVIDENCE_FIRMWARE_RUN,
    EVIDENCE_FIRMWARE_READ,
    EVIDENCE_DOCUMENTED,
    EVIDENCE_CONSENSUS,
    EVIDENCE_DISPUTED /* ferry's choice: a difference in another device is only unsettled */
} oracle_evidence;

typedef struct oracle_rule {
    const char *id; /* as on the spec page: "IPC-16", or "IPC-17b" for a part with other evidence */
    oracle_evidence evidence;
    /* A special case, which a trace can avoid and still use the device. When a shortest failing
     * trace needs one, it takes the blame ahead of the everyday rule that showed the symptom. */
    bool corner;
    const char *summary; /* "an empty read returns the word last received" */
} oracle_rule;

#define ORACLE_MAX_RULES 128
#define ORACLE_MAX_CLAIMS 32

/* A set of rules, by their indexes. */
typedef struct oracle_rule_set {
    uint64_t words[ORACLE_MAX_RULES / 64];
} oracle_rule_set;

typedef struct oracle_claimed_bits {
    uint32_t rule;
    uint32_t bits;
} oracle_claimed_bits;

/* The oracle's reasons. It only adds to them; the engine reads them, and clears all but `used`
 * between calls. */
typedef struct oracle_notes {
    oracle_rule_set cited;
    oracle_rule_set used;
    uint32_t claim_count;
    oracle_claimed_bits claims[ORACLE_MAX_CLAIMS];
} oracle_notes;

/* `rule` decided what this call did. Cite a corner or disputed rule only where it made a
 * difference, since any later symptom may be laid at its door. */
static inline void oracle_cite(oracle_notes *notes, uint32_t rule) {
    notes->cited.words[rule / 64] |= (uint64_t)1 << (rule % 64);
}

/* This call went by `rule`, though perhaps to no effect. That lays no blame. It lets the fuzzer
 * keep clear of a rule that a device is known to break. */
static inline void oracle_use(oracle_notes *notes, uint32_t rule) {
    notes->used.words[rule / 64] |= (uint64_t)1 << (rule % 64);
}

/* `rule` fixes these bits of the value that read or get is about to return. Every bit needs a
 * claim, and a later one overrides an earlier one. Name the rule that a device would be breaking
 * if it gave something else: for stored state, that is usually the rule that last set or kept it.
 */
static inline void oracle_claim(oracle_notes *notes, uint32_t rule, uint32_t bits) {
    const uint32_t count = notes->claim_count;
    if (bits != 0 && count < ORACLE_MAX_CLAIMS) {
        notes->claims[count] = (oracle_claimed_bits){rule, bits};
        notes->claim_count = count + 1;
    }
}

typedef struct oracle {
    const ferry_device *device;
    const oracle_rule *rules; /* every rule that it can cite or claim, and no others */
    uint32_t rule_count;
    oracle_notes *(*notes)(void *self);
} oracle;

#ifdef __cplusplus
}
#endif

#endif
