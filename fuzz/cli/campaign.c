#include "fuzz/cli/campaign.h"

#include "fuzz/cli/child.h"
#include "fuzz/cli/cli.h"
#include "fuzz/cli/fatal.h"
#include "fuzz/cli/last_words.h"
#include "fuzz/cli/worker.h"

#include <inttypes.h>
#include <stdlib.h>

/* How long past the deadline a worker may go on shrinking, or finish a slow sequence. */
#define GRACE_SECONDS (2.0 * (double)SHRINK_SECONDS)

typedef struct worker {
    child child;
    worker_memory *memory;
    FILE *journal;
} worker;

typedef struct supervisor {
    campaign *campaign;
    const campaign_plan *plan;
    finding *findings;
    rule_flags found_before;
    worker *workers;
    double deadline;
    uint32_t launches;
    text failure;
} supervisor;

static void launch(supervisor *s, worker *w) {
    if (w->child.log) {
        fclose(w->child.log);
    }
    w->memory->deadline = s->deadline;
    worker_start(&w->child, s->plan, s->plan->seed ? s->plan->seed + s->launches : 0, w->memory,
                 w->journal);
    s->launches++;
}

static void keep_finding(void *context, finding found) {
    supervisor *s = context;
    finding *held = &s->findings[found.rule];
    bool better = held->unshrunk != found.unshrunk ? held->unshrunk : found.lines < held->lines;
    if (held->lines == 0 || (better && !s->found_before.has[found.rule])) {
        finding_free(held);
        *held = found;
    } else {
        finding_free(&found);
    }
}

/* The next worker avoids the kind of step that killed this one, unless that leaves it nothing to
 * run. */
static void recover(supervisor *s, worker *w, int rule) {
    lockstep_progress *progress = &w->memory->progress;
    if (s->findings[rule].lines == 0) {
        double start = seconds_now();
        keep_finding(s, fatal_finding(s->plan, rule, w->memory, &w->child));
        s->deadline += seconds_now() - start;
    }
    if (progress->step_type == 0 || progress->avoided_count == LOCKSTEP_MAX_AVOIDED) {
        s->campaign->gave_up = true;
    } else if (seconds_now() < s->deadline) {
        progress->avoided[progress->avoided_count++] = progress->step_type;
        launch(s, w);
    }
}

/* Whether the worker is still at work. */
static bool tend(supervisor *s, worker *w) {
    child_state state =
        w->child.process.running ? child_poll(&w->child, HANG_SECONDS) : CHILD_RUNNING;
    if (state == CHILD_RUNNING || interrupted) {
        /* A worker that has stalled gets more time, since that may prove to be a hang. */
        bool stalled = w->child.busy_seconds + w->child.idle_seconds > 0;
        return w->child.process.running && (stalled || seconds_now() < s->deadline + GRACE_SECONDS);
    }
    if (w->memory->loaded && w->memory->progress.beat.running) {
        recover(s, w, state == CHILD_HUNG ? RULE_HANG : RULE_CRASH);
    } else if (!w->memory->loaded || w->child.process.status != 0) {
        text_append(&s->failure, "a worker failed with status %d: ", w->child.process.status);
        last_words(&w->child, &s->failure);
    }
    return w->child.process.running;
}

static void show_sequences(const supervisor *s) {
    uint64_t sequences = 0;
    for (uint32_t i = 0; i < s->plan->jobs; i++) {
        sequences += s->workers[i].memory->triage.sequences;
    }
    double left = s->deadline - seconds_now();
    show_progress("%s: %" PRIu64 " sequences, %.0f s left", s->plan->subject.description->name,
                  sequences, left < 0 ? 0 : left);
}

static void supervise(supervisor *s) {
    for (bool busy = true; busy && !interrupted && s->failure.length == 0;) {
        sleep_seconds(0.05);
        busy = false;
        for (uint32_t i = 0; i < s->plan->jobs && s->failure.length == 0; i++) {
            busy |= tend(s, &s->workers[i]);
        }
        show_sequences(s);
    }
    clear_progress();
}

static void gather(supervisor *s, const worker *w) {
    campaign *c = s->campaign;
    const triage_memory *learnt = &w->memory->triage;
    c->sequences += learnt->sequences;
    c->new_sequences += w->memory->new_sequences;
    if (w->memory->inputs_passed_over > c->inputs_passed_over) {
        c->inputs_passed_over = w->memory->inputs_passed_over;
    }
    c->operations += learnt->operations;
    c->values_compared += learnt->values_compared;
    rule_set_add_all(&c->exercised, &learnt->exercised);
    rule_set_add_all(&c->detours.avoided, &learnt->detours.avoided);
    c->detours.early_only |= learnt->detours.early_only;
    c->detours.short_only |= learnt->detours.short_only;
    rule_flags_add(&c->detours.masked, &learnt->detours.masked);
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        rule_flags_add(&c->shows_as[rule], &learnt->shows_as[rule]);
    }
    journal_read(w->journal, keep_finding, s);
}

bool campaign_run(campaign *c, const campaign_plan *plan, finding *findings) {
    double start = seconds_now();
    supervisor s = {.campaign = c,
                    .plan = plan,
                    .findings = findings,
                    .workers = allocate(plan->jobs * sizeof(worker)),
                    .deadline = start + plan->seconds};
    c->detours = plan->detours;
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        s.found_before.has[rule] = findings[rule].lines != 0;
    }
    for (worker *w = s.workers; w < s.workers + plan->jobs; w++) {
        w->memory = shared_allocate(sizeof *w->memory);
        w->memory->triage.detours = plan->detours;
        w->journal = child_log_open();
        launch(&s, w);
    }
    supervise(&s);
    c->seconds = seconds_now() - start;
    for (worker *w = s.workers; w < s.workers + plan->jobs; w++) {
        process_kill(&w->child.process);
        gather(&s, w);
        process_unshare(w->memory, sizeof *w->memory);
        fclose(w->child.log);
        fclose(w->journal);
    }
    bool ran = s.failure.length == 0;
    if (!ran) {
        cli_fail("cannot fuzz %s: %s", plan->subject.description->name, s.failure.chars);
    }
    free(s.workers);
    text_free(&s.failure);
    return ran;
}
