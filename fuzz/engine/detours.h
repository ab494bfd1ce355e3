/* How the fuzzer searches around the rules that a device is known to break, so that it neither
 * meets those faults again under other names nor lets them explain anything else away. */
#ifndef FERRY_FUZZ_ENGINE_DETOURS_H
#define FERRY_FUZZ_ENGINE_DETOURS_H

#include "fuzz/engine/rules.h"

#ifdef __cplusplus
extern "C" {
#endif

#define DETOURS_MAX_SIGHTINGS 256

/* How a known fault has been seen to show. */
typedef struct sighting {
    int rule;
    uint64_t place; /* as in a symptom */
    uint32_t bits;
    oracle_rule_set claims;   /* the rules that fix those bits there */
    oracle_rule_set specials; /* the corner and disputed rules that were cited on the way */
} sighting;

/* All zeros is a device with no known fault. It holds no pointers, so it can outlast a process. */
typedef struct detours {
    bool untimed;             /* the two sides are compared only once both have come to rest */
    bool early_only;          /* the clock makes no jumps */
    bool short_only;          /* a block has few rounds */
    rule_flags masked;        /* the bits that these rules fix are not compared */
    oracle_rule_set avoided;  /* a sequence ends where the oracle cites or uses one */
    oracle_rule_set everyday; /* most sequences cite these, so they cannot be avoided */
    uint64_t rewritten;       /* a bit for each register that must be given its power-on value */
    sighting sightings[DETOURS_MAX_SIGHTINGS];
    uint32_t sighting_count;
} detours;

void detours_avoid(detours *d, int rule);
/* Masks the rule, and avoids it if that can be done. */
void detours_add(detours *d, int rule);
/* `seen.specials` may hold any rules; only the special ones are kept. */
void detours_note(detours *d, const oracle *o, sighting seen);
/* Whether a sequence that `touched` these rules has spoilt these bits as a known fault does. */
bool detours_foresee(const detours *d, const oracle_rule_set *touched, uint64_t place,
                     uint32_t bits);

/* A known rule that has been seen to spoil any of these bits, by whatever road, or RULE_NONE. */
int detours_suspect(const detours *d, uint64_t place, uint32_t bits);

#ifdef __cplusplus
}
#endif

#endif
