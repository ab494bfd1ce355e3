/* The search for inputs to test, in a worker. */
#ifndef FERRY_FUZZ_CLI_SEARCH_H
#define FERRY_FUZZ_CLI_SEARCH_H

#include "fuzz/engine/subject.h"

typedef struct search_plan {
    const subject *tested;
    uint32_t seed;              /* or 0 for a new one */
    bool has_company;           /* other workers add to the same folder */
    const char *working_inputs; /* a folder that is read, and that libFuzzer adds to */
    const char *seed_inputs;    /* a folder that is only read, or NULL */
    /* Gets the stored inputs, then new ones. It ends the process when there have been enough. */
    void (*test)(const uint8_t *bytes, size_t size, bool is_new);
    const oracle_rule_set *cited; /* by the latest input */
} search_plan;

/* Mutates the stored inputs with no help from the code's coverage, and writes none. */
_Noreturn void search_without_libfuzzer(const search_plan *plan);

#endif
