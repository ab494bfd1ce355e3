/* A plain libFuzzer target for the device named by FUZZED_DEVICE, for engines such as OSS-Fuzz. It
 * stops at the first difference, after printing it as a shrunk trace. */
#include "fuzz/devices/subjects.h"
#include "fuzz/engine/triage.h"
#include "fuzz/targets/mutator_hooks.h"

#include <stdio.h>
#include <stdlib.h>

static text last_word;

static void note_finding(void *context, const finding *found) {
    (void)context;
    text_cut(&last_word, 0);
    rule_print(&last_word, mutated_subject->oracle, found->rule);
    text_append(&last_word, "\n%s", text_string(&found->trace));
}

static triage_memory memory;
static triage fuzzing = {.memory = &memory, .report = note_finding};

int LLVMFuzzerInitialize(int *argc, char ***argv) {
    (void)argc;
    (void)argv;
    mutated_subject = subject_named(FUZZED_DEVICE);
    fuzzing.lockstep = lockstep_create(mutated_subject);
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    triage_input(&fuzzing, bytes, size);
    if (memory.differences != 0) {
        fprintf(stderr, "# %s breaks %s", FUZZED_DEVICE, text_string(&last_word));
        abort();
    }
    return 0;
}
