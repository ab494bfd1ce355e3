/* A trace that shows a rule broken. */
#ifndef FERRY_FUZZ_ENGINE_FINDING_H
#define FERRY_FUZZ_ENGINE_FINDING_H

#include "fuzz/engine/rules.h"

typedef struct finding {
    int rule;
    uint32_t lines;    /* 0 for no finding */
    bool unshrunk;     /* shrinking was not finished, so the rule is only that of the wrong bits */
    bool may_be_known; /* the known fault under `known_rule` spoils the same bits */
    int known_rule;
    bool is_remark; /* the statements that ran are not known, so `trace` is one comment */
    text trace;
    text sequel; /* if no value was wrong: more lines, so that the trace compares one */
} finding;

static inline void finding_free(finding *f) {
    text_free(&f->trace);
    text_free(&f->sequel);
}

#endif
