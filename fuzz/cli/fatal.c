#include "fuzz/cli/fatal.h"

#include "fuzz/cli/child.h"
#include "fuzz/cli/last_words.h"
#include "fuzz/cli/plugin_loader.h"
#include "fuzz/cli/sanitized.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Far longer than a step takes, and short enough to shrink with. */
#define TRIAL_PATIENCE_SECONDS 0.05
#define FATAL_SHRINK_SECONDS 15

typedef struct trial {
    const campaign_plan *plan;
    const detours *detours;
    lockstep_progress *progress;
    int rule;
    double deadline;
} trial;

static lockstep *lockstep_for(const trial *t, const subject *tested) {
    lockstep *l = lockstep_create(tested);
    l->progress = t->progress;
    l->detours = t->detours;
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        l->ignored.has[rule] = true;
    }
    return l;
}

static bool still_fatal(void *context, const record *records, size_t count) {
    const trial *t = context;
    heartbeat *beat = &t->progress->beat;
    if (seconds_now() > t->deadline || interrupted) {
        return false;
    }
    *beat = (heartbeat){0};
    child c;
    if (child_fork(&c, beat, NULL)) {
        subject tested = subject_load_in_child(&t->plan->subject, t->plan->library, beat);
        die_quietly_on_faults();
        lockstep_run(lockstep_for(t, &tested), records, count);
        _exit(0);
    }
    child_state state = child_wait(&c, TRIAL_PATIENCE_SECONDS);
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

finding fatal_finding(const campaign_plan *plan, int rule, const worker_memory *last, FILE *log) {
    trial t = {plan, &last->triage.detours, shared_allocate(sizeof(lockstep_progress)), rule,
               seconds_now() + FATAL_SHRINK_SECONDS};
    sequence *input = allocate(sizeof *input);
    sequence_take(input, last->progress.records, last->progress.count, last->progress.record + 1);
    shrink(&plan->subject, input, still_fatal, &t);
    finding found = {.rule = rule};
    lockstep *l = lockstep_for(&t, &plan->subject);
    found.lines = lockstep_show(l, input->records, input->count, false, &found.trace);
    text_cut(&found.trace, found.trace.length - 1);
    text_append(&found.trace, "    # ");
    if (rule == RULE_HANG) {
        text_append(&found.trace, "never returns");
    } else {
        last_words(log, &found.trace);
    }
    text_append(&found.trace, "\n");
    append_final_read(l, input, &found.sequel);
    free(input);
    lockstep_destroy(l);
    shared_free(t.progress, sizeof(lockstep_progress));
    return found;
}
