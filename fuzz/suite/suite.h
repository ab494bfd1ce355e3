/* A device's rule suite: for each rule, cases of its own (docs/writing-cases.md). */
#ifndef FERRY_FUZZ_SUITE_SUITE_H
#define FERRY_FUZZ_SUITE_SUITE_H

#include "fuzz/engine/rules.h"

typedef struct suite_case {
    text name;     /* "CARD-62/erase" */
    text sentence; /* what must hold */
    int rule;
    bool timed;
    bool large;    /* it needs real sizes or lengths, and is slow */
    text trace;    /* a `device` line and its statements, with no blank lines */
    size_t *rests; /* the cases that it rests on directly, by index */
    size_t rest_count;
} suite_case;

/* All zeros is an empty suite. */
typedef struct suite {
    suite_case *cases;
    size_t count;
    size_t *order;              /* the cases' indexes, each after those that it rests on */
    rule_flags describes_reset; /* rules that cannot pass while `reset` is broken */
} suite;

/* False once it has appended the cause to `error`. Either way the suite must be freed. */
bool suite_load(suite *s, const char *path, const oracle *o, text *error);
void suite_free(suite *s);

#endif
