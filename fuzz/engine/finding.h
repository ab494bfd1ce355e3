/* A shrunk difference, and how two of them compare. */
#ifndef FERRY_FUZZ_ENGINE_FINDING_H
#define FERRY_FUZZ_ENGINE_FINDING_H

#include "fuzz/engine/lockstep.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct finding {
    int rule; /* the one blamed */
    bool disputed;
    symptom symptom;
    oracle_rule_set specials; /* the corner and disputed rules that the trace leans on */
    oracle_rule_set touched;  /* every rule that it cites or claims */
    uint32_t lines;           /* 0 for no finding */
    text trace;
} finding;

/* Whether the rule blamed is the one whose bits are wrong. */
bool finding_is_direct(const finding *f);

/* Whether `candidate` shows their rule better than `held` does. */
bool finding_is_better(const finding *candidate, const finding *held);

/* Whether `plainer` shows the same bits going wrong in the same place, with no special step that
 * `other` has not got too; or `other` is disputed, and needs the corner that `plainer` shows
 * broken. Then they are taken for one fault. */
bool finding_explains(const finding *plainer, const finding *other);

#ifdef __cplusplus
}
#endif

#endif
