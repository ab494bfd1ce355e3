/* nds-ipc and its oracle, stepped together, with a place that both can go back to. */
#ifndef FERRY_FUZZ_DEVICES_NDS_IPC_WALK_PAIR_H
#define FERRY_FUZZ_DEVICES_NDS_IPC_WALK_PAIR_H

#include "fuzz/engine/instance.h"
#include "fuzz/engine/rules.h"

typedef struct pair {
    text *transcript; /* or NULL; it ends at the first difference */
    int broken;       /* the rule behind the first difference, or RULE_NONE */
    trace_case current;
    oracle_notes *notes;
    instance device;
    instance oracle;
    void *marked_device;
    void *marked_oracle;
} pair;

extern const oracle nds_ipc_oracle;

void pair_create(pair *p, uint32_t disabled_read);
void pair_free(pair *p);

void pair_power_on(pair *p);
/* A write, read, get, reset or reload. Returns the oracle's value. */
uint32_t pair_step(pair *p, const statement *s);

void pair_mark(pair *p);
void pair_return_to_mark(pair *p);

#endif
