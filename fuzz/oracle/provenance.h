/* For oracles that keep, beside each stored value, the rule that last set or kept it. */
#ifndef FERRY_FUZZ_ORACLE_PROVENANCE_H
#define FERRY_FUZZ_ORACLE_PROVENANCE_H

#include "fuzz/oracle/lanes.h"
#include "fuzz/oracle/oracle.h"

static inline void old_claim(oracle_notes *notes, uint32_t rule, uint32_t bits) {
    if (bits != 0 && notes->claims.count < ORACLE_MAX_CLAIMS) {
        notes->claims.list[notes->claims.count++] = (oracle_claimed_bits){rule, bits};
    }
}

typedef struct explained {
    uint32_t value;
    uint32_t why; /* an index into the oracle's rules */
} explained;

/* `rule`, unless the outcome also rests on `premise` and that is disputed: whatever follows from
 * one of ferry's own choices must not be held against another device. */
static inline uint32_t unless_disputed(const oracle_rule *rules, uint32_t rule, uint32_t premise) {
    return rules[premise].evidence == EVIDENCE_DISPUTED ? premise : rule;
}

/* The part of a 32-bit register that an access covers. */
typedef struct register_part {
    uint32_t shift;
    uint32_t width;
} register_part;

static inline uint32_t part_of(uint32_t whole, register_part part) {
    return (whole >> part.shift) & (UINT32_MAX >> (32 - part.width));
}

/* Claims `bits` of the register for a read of `part`, and returns what they add to that read. */
static inline uint32_t claim_field(oracle_notes *notes, register_part part, uint32_t bits,
                                   uint32_t value, uint32_t rule) {
    old_claim(notes, rule, part_of(bits, part));
    return part_of(value & bits, part);
}

#endif
