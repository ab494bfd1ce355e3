/* A plain libFuzzer target for the device named by FUZZED_DEVICE, for engines such as OSS-Fuzz. It
 * stops at the first difference, after printing it as a shrunk trace. */
#include "fuzz/engine/triage.h"
#include "fuzz/targets/mutator_hooks.h"
#include "fuzz/targets/subjects.h"

#include <stdio.h>
#include <stdlib.h>

static void print_and_stop(void *context, const finding *found) {
    (void)context;
    text rule = {0};
    rule_print(&rule, mutated_subject->oracle, found->rule);
    fprintf(stderr, "# %s breaks %s\n%s", FUZZED_DEVICE, rule.chars, found->trace.chars);
    abort();
}

static triage_memory memory;
static triage fuzzing = {.memory = &memory, .report = print_and_stop};

int LLVMFuzzerInitialize(int *argc, char ***argv) {
    (void)argc;
    (void)argv;
    mutated_subject = subject_named(FUZZED_DEVICE);
    fuzzing.lockstep = lockstep_create(mutated_subject);
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    triage_input(&fuzzing, bytes, size);
    return 0;
}
