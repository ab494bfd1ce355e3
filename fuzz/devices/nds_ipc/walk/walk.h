/* A breadth-first walk of nds-ipc's control states: docs/hardening.md. */
#ifndef FERRY_FUZZ_DEVICES_NDS_IPC_WALK_WALK_H
#define FERRY_FUZZ_DEVICES_NDS_IPC_WALK_WALK_H

#include "fuzz/engine/rules.h"

typedef struct walk_plan {
    uint32_t disabled_read;
    uint32_t depths;     /* a bit for each; other states are only passed through */
    bool holds_requests; /* untaken interrupt requests are part of a state */
} walk_plan;

typedef struct walk_result {
    uint32_t states; /* from which every move was made */
    uint32_t moves;  /* from each */
    int broken;      /* RULE_NONE, or the rule that `trace` shows broken */
    text trace;
} walk_result;

walk_result walk_states(const walk_plan *plan);

#endif
