#include "fuzz/cli/fatal.h"

#include "fuzz/cli/child.h"
#include "fuzz/cli/last_words.h"
#include "fuzz/cli/sanitized.h"

#include <stdlib.h>
#include <string.h>

/* Far longer than a step takes, and short enough to shrink with. */
#define TRIAL_PATIENCE_SECONDS 0.05
/* A program's processor time cannot be seen, so it may only be waiting its turn. */
#define PROGRAM_TRIAL_PATIENCE_SECONDS 0.25
#define FATAL_SHRINK_SECONDS 15

typedef struct shared_trial {
    lockstep_progress progress;
    detours detours;
    uint32_t device;
    size_t count;
    record records[RECORD_MAX_COUNT];
} shared_trial;

typedef struct trial {
    const campaign_plan *plan;
    shared_trial *shared;
    int rule;
    double deadline;
} trial;

static lockstep *lockstep_for(shared_trial *shared, const subject *tested) {
    lockstep *l = lockstep_create(tested);
    l->progress = &shared->progress;
    l->detours = &shared->detours;
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        l->ignored.has[rule] = true;
    }
    return l;
}

static void run_in_child(void *memory, char *const *words, FILE *file) {
    (void)file;
    shared_trial *shared = memory;
    foreign_source source = foreign_in_words(words);
    subject tested = foreign_load_subject(&source, shared->device, &shared->progress.beat);
    die_quietly_on_faults();
    lockstep_run(lockstep_for(shared, &tested), shared->records, shared->count);
    foreign_end_child(0);
}

static bool still_fatal(void *context, const record *records, size_t count) {
    const trial *t = context;
    const foreign_source *source = &t->plan->source;
    heartbeat *beat = &t->shared->progress.beat;
    if (seconds_now() > t->deadline || interrupted) {
        return false;
    }
    *beat = (heartbeat){0};
    t->shared->count = count;
    memcpy(t->shared->records, records, count * sizeof *records);
    const char *words[] = {FOREIGN_WORDS(source), NULL};
    child c;
    child_start(&c, beat,
                &(process_plan){.job = run_in_child, .shared = t->shared, .words = words});
    child_state state = child_wait(&c, foreign_is_program(source) ? PROGRAM_TRIAL_PATIENCE_SECONDS
                                                                  : TRIAL_PATIENCE_SECONDS);
    return beat->running && (state == CHILD_HUNG) == (t->rule == RULE_HANG);
}

/* One more line, which reads a register and expects the oracle's value. */
static void append_final_read(lockstep *l, sequence *input, text *out) {
    record probes[LOCKSTEP_MAX_PROBES];
    if (input->count == RECORD_MAX_COUNT || lockstep_probes(l->subject.description, probes) == 0) {
        return;
    }
    input->records[input->count++] = probes[0];
    text longer = {0};
    lockstep_show(l, input->records, input->count, false, &longer);
    text_cut(&longer, longer.length - 1);
    const char *last = strrchr(longer.chars, '\n');
    if (last && strstr(last, " = ")) {
        text_append(out, "%s\n", last + 1);
    }
    text_free(&longer);
}

finding fatal_finding(const campaign_plan *plan, int rule, const worker_memory *last,
                      const child *ended) {
    trial t = {plan, shared_allocate(sizeof(shared_trial)), rule,
               seconds_now() + FATAL_SHRINK_SECONDS};
    t.shared->detours = last->triage.detours;
    t.shared->device = last->device;
    sequence *input = allocate(sizeof *input);
    sequence_take(input, last->progress.records, last->progress.count, last->progress.record + 1);
    shrink(&plan->subject, input, still_fatal, &t);
    finding found = {.rule = rule};
    lockstep *l = lockstep_for(t.shared, &plan->subject);
    found.lines = lockstep_show(l, input->records, input->count, false, &found.trace);
    text_cut(&found.trace, found.trace.length - 1);
    text_append(&found.trace, "    # ");
    if (rule == RULE_HANG) {
        text_append(&found.trace, "never returns");
    } else {
        last_words(ended, &found.trace);
    }
    text_append(&found.trace, "\n");
    append_final_read(l, input, &found.sequel);
    free(input);
    lockstep_destroy(l);
    process_unshare(t.shared, sizeof(shared_trial));
    return found;
}
