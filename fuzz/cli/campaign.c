#include "fuzz/cli/campaign.h"

#include "fuzz/cli/child.h"
#include "fuzz/cli/fatal.h"
#include "fuzz/cli/sanitized.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/uio.h>
#include <unistd.h>

enum {
    HANG_SECONDS = 2,
    GRACE_SECONDS = 10, /* past the end, for a worker that is shrinking something */
    FATAL_SHRINK_SECONDS = 15
};

volatile sig_atomic_t campaign_interrupted;

/* Shared with the worker's process. */
typedef struct worker_memory {
    lockstep_progress progress;
    triage_memory triage;
    uint64_t started; /* sequences in which the device powered on */
    char refusal[200];
} worker_memory;

typedef struct worker {
    child process;
    worker_memory *memory;
    FILE *log;
} worker;

typedef struct supervisor {
    campaign *campaign;
    const campaign_plan *plan;
    worker *workers;
    FILE *journal; /* the workers append each finding, then its trace */
    double deadline;
    uint32_t launches;
    text failure;
} supervisor;

/* In a worker's process. */
static struct {
    triage triage;
    worker_memory *memory;
    int journal;
} working;

static void append_to_journal(void *context, const finding *found) {
    (void)context;
    struct iovec parts[] = {{(void *)found, sizeof *found},
                            {found->trace.chars, found->trace.length}};
    if (writev(working.journal, parts, 2) != (ssize_t)(parts[0].iov_len + parts[1].iov_len)) {
        _exit(cli_fail("cannot keep a finding: %s", strerror(errno)));
    }
}

static void test_input(const uint8_t *bytes, size_t size) {
    triage_input(&working.triage, bytes, size);
    ferry_error refusal = working.triage.lockstep->refusal;
    if (!refusal) {
        working.memory->started++;
    } else if (working.memory->started == 0) {
        snprintf(working.memory->refusal, sizeof working.memory->refusal, "%s", refusal);
    }
}

static _Noreturn void work(const supervisor *s, worker_memory *memory) {
    working.memory = memory;
    working.journal = fileno(s->journal);
    working.triage.lockstep = lockstep_create(&s->campaign->subject);
    working.triage.lockstep->progress = &memory->progress;
    working.triage.memory = &memory->triage;
    working.triage.report = append_to_journal;
    double left = s->deadline - seconds_now();
    text made[6] = {{0}};
    text_append(&made[0], "-max_total_time=%d", left < 1 ? 1 : (int)(left + 0.5));
    text_append(&made[1], "-seed=%u", s->plan->seed ? s->plan->seed + s->launches : 0);
    text_append(&made[2], "-max_len=%zu", RECORD_MAX_COUNT * sizeof(record));
    text_append(&made[3], "-runs=%d", s->plan->sequences ? (int)s->plan->sequences : -1);
    /* Favouring quick inputs goes by the clock, which a seeded run must not. */
    text_append(&made[4], "-entropic_scale_per_exec_time=%d", s->plan->seed == 0);
    text_append(&made[5], "-reload=%d", s->plan->jobs > 1);
    char *arguments[] = {"ferry",
                         made[0].chars,
                         made[1].chars,
                         made[2].chars,
                         made[3].chars,
                         made[4].chars,
                         made[5].chars,
                         "-len_control=0",
                         "-verbosity=0",
                         "-print_funcs=0",
                         "-detect_leaks=0",
                         "-timeout=0",
                         "-rss_limit_mb=4096",
                         "-exact_artifact_path=/dev/null",
                         (char *)s->plan->working_inputs,
                         (char *)s->plan->seed_inputs,
                         NULL};
    run_libfuzzer(&s->campaign->subject, arguments, test_input);
}

static void launch(supervisor *s, worker *w) {
    if (w->log) {
        fclose(w->log);
    }
    w->log = tmpfile();
    w->memory->progress.running = w->memory->progress.starting = false;
    if (!w->log) {
        text_append(&s->failure, "cannot make a temporary file: %s", strerror(errno));
    } else if (child_fork(&w->process, &w->memory->progress, w->log)) {
        work(s, w->memory);
    }
    s->launches++;
}

static void keep_finding(campaign *c, finding found) {
    finding *held = &c->findings[found.rule];
    if (finding_is_better(&found, held)) {
        text_free(&held->trace);
        *held = found;
    } else {
        text_free(&found.trace);
    }
}

/* The worker goes on, short of the kind of step that killed it, as long as that leaves it any. */
static void recover(supervisor *s, worker *w, int rule) {
    campaign *c = s->campaign;
    lockstep_progress *progress = &w->memory->progress;
    if (c->findings[rule].lines == 0) {
        double start = seconds_now();
        keep_finding(c, fatal_finding(&c->subject, rule, progress, w->log, FATAL_SHRINK_SECONDS));
        s->deadline += seconds_now() - start;
    }
    if (progress->step_type == 0 || progress->avoided_count == LOCKSTEP_MAX_AVOIDED) {
        c->gave_up = true;
    } else if (seconds_now() < s->deadline) {
        progress->avoided[progress->avoided_count++] = progress->step_type;
        launch(s, w);
    }
}

/* Whether the worker is still at work. */
static bool tend(supervisor *s, worker *w) {
    child_state state = w->process.pid ? child_poll(&w->process, HANG_SECONDS) : CHILD_RUNNING;
    if (state == CHILD_RUNNING || campaign_interrupted) {
        return w->process.pid != 0;
    }
    if (w->memory->progress.running) {
        recover(s, w, state == CHILD_HUNG ? RULE_HANG : RULE_CRASH);
    } else if (w->process.status != 0) {
        text_append(&s->failure, "a worker failed with status %d: ", w->process.status);
        log_summary(w->log, &s->failure);
    }
    return w->process.pid != 0;
}

static void add_up(const supervisor *s) {
    campaign *c = s->campaign;
    c->sequences = c->operations = 0;
    for (uint32_t i = 0; i < s->plan->jobs; i++) {
        const triage_memory *memory = &s->workers[i].memory->triage;
        c->sequences += memory->sequences;
        c->operations += memory->operations;
        rule_set_add_all(&c->exercised, &memory->exercised);
    }
}

static void supervise(supervisor *s) {
    bool on_terminal = isatty(STDERR_FILENO);
    for (bool busy = true; busy && !campaign_interrupted && s->failure.length == 0 &&
                           seconds_now() < s->deadline + GRACE_SECONDS;) {
        sleep_seconds(0.05);
        busy = false;
        for (uint32_t i = 0; i < s->plan->jobs && s->failure.length == 0; i++) {
            busy |= tend(s, &s->workers[i]);
        }
        if (on_terminal) {
            double left = s->deadline - seconds_now();
            add_up(s);
            fprintf(stderr, "\r\033[K%s: %" PRIu64 " sequences, %.0f s left",
                    s->campaign->subject.description->name, s->campaign->sequences,
                    left < 0 ? 0 : left);
        }
    }
    fprintf(stderr, "%s", on_terminal ? "\r\033[K" : "");
}

static size_t read_journal(FILE *journal, finding **all) {
    size_t count = 0;
    rewind(journal);
    for (finding found; fread(&found, sizeof found, 1, journal) == 1;) {
        size_t length = found.trace.length;
        found.trace = (text){allocate(length + 1), length, length + 1};
        found.lines = fread(found.trace.chars, 1, length, journal) == length ? found.lines : 0;
        *all = reallocate(*all, (count + 1) * sizeof found);
        (*all)[count++] = found;
    }
    return count;
}

static void add_flags(rule_flags *flags, const rule_flags *more) {
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        flags->has[rule] |= more->has[rule];
    }
}

/* Keeps the best finding for each rule, among those that no other explains. */
static void choose_findings(campaign *c, FILE *journal) {
    finding *all = NULL;
    size_t count = read_journal(journal, &all);
    for (size_t i = 0; i < count; i++) {
        bool explained = all[i].lines == 0;
        for (size_t other = 0; other < count; other++) {
            if (finding_explains(&all[other], &all[i])) {
                c->shows_as[all[other].rule].has[all[i].rule] = explained = true;
            }
        }
        if (explained) {
            text_free(&all[i].trace);
        } else {
            keep_finding(c, all[i]);
        }
    }
    free(all);
}

static void gather(supervisor *s) {
    campaign *c = s->campaign;
    uint64_t started = 0;
    add_up(s);
    choose_findings(c, s->journal);
    for (uint32_t i = 0; i < s->plan->jobs; i++) {
        started += s->workers[i].memory->started;
        for (int rule = 0; rule < RULE_LIMIT; rule++) {
            add_flags(&c->shows_as[rule], &s->workers[i].memory->triage.shows_as[rule]);
        }
    }

    if (started == 0 && s->workers[0].memory->refusal[0] && s->failure.length == 0) {
        text_append(&s->failure, "it never starts: %s", s->workers[0].memory->refusal);
    }
}

bool campaign_run(campaign *c, const campaign_plan *plan) {
    double start = seconds_now();
    supervisor s = {
        .campaign = c, .plan = plan, .journal = tmpfile(), .deadline = start + plan->seconds};
    if (!s.journal || fcntl(fileno(s.journal), F_SETFL, O_APPEND) != 0) {
        cli_fail("cannot make a temporary file: %s", strerror(errno));
        return false;
    }
    s.workers = allocate(plan->jobs * sizeof(worker));
    for (uint32_t i = 0; i < plan->jobs; i++) {
        s.workers[i].memory = shared_allocate(sizeof(worker_memory));
        launch(&s, &s.workers[i]);
    }
    supervise(&s);
    for (uint32_t i = 0; i < plan->jobs; i++) {
        child_kill(&s.workers[i].process);
    }
    c->seconds = seconds_now() - start;
    gather(&s);
    bool ran = s.failure.length == 0;
    if (!ran) {
        cli_fail("cannot fuzz %s: %s", c->subject.description->name, s.failure.chars);
    }
    for (uint32_t i = 0; i < plan->jobs; i++) {
        shared_free(s.workers[i].memory, sizeof(worker_memory));
        if (s.workers[i].log) {
            fclose(s.workers[i].log);
        }
    }
    free(s.workers);
    fclose(s.journal);
    text_free(&s.failure);
    return ran;
}

void campaign_free(campaign *c) {
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        text_free(&c->findings[rule].trace);
    }
}
