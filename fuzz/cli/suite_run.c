/* Plays a rule suite in a child process, which is started again if the device kills it. */
#include "fuzz/cli/assessment.h"

#include "fuzz/cli/child.h"
#include "fuzz/cli/last_words.h"
#include "fuzz/cli/sanitized.h"
#include "fuzz/devices/subjects.h"

#include <string.h>

/* Once a device has hung, it is likely to do so in many cases. */
#define LATER_HANG_SECONDS 0.1

typedef struct shared_case {
    suite_case facts; /* without its texts */
    size_t trace_at;  /* from the start of the suite_progress */
    case_result result;
} shared_case;

/* The cases are in the order of play, and their traces follow them. */
typedef struct suite_progress {
    heartbeat beat;
    volatile size_t next;
    volatile bool loaded;
    bool quiet; /* a crash has been reported, and a sanitizer's reports are slow */
    bool untimed;
    uint32_t device;
    size_t size;
    size_t count;
    shared_case cases[];
} suite_progress;

static suite_progress *share_suite(const assessment *a, const device_result *result) {
    const suite *s = &result->suite;
    size_t at = sizeof(suite_progress) + s->count * sizeof(shared_case);
    size_t size = at;
    for (size_t i = 0; i < s->count; i++) {
        size += s->cases[i].trace.length + 1;
    }
    suite_progress *progress = shared_allocate(size);
    progress->untimed = a->untimed;
    progress->device = device_index(result->subject.description);
    progress->size = size;
    progress->count = s->count;
    for (size_t i = 0; i < s->count; i++) {
        const suite_case *c = &s->cases[s->order[i]];
        progress->cases[i].facts = (suite_case){
            .rule = c->rule, .timed = c->timed, .large = c->large, .trace.length = c->trace.length};
        progress->cases[i].trace_at = at;
        memcpy((char *)progress + at, c->trace.chars, c->trace.length);
        at += c->trace.length + 1;
    }
    return progress;
}

static void play_in_child(void *shared, char *const *words, FILE *file) {
    (void)file;
    suite_progress *progress = shared;
    foreign_source source = foreign_in_words(words);
    subject tested = foreign_load_subject(&source, progress->device, &progress->beat);
    progress->loaded = true;
    if (progress->quiet) {
        die_quietly_on_faults();
    }
    case_runner runner;
    runner_open(&runner, &tested, progress->untimed, &progress->beat);
    progress->beat.running = true;
    for (; progress->next < progress->count; progress->next++) {
        shared_case *next = &progress->cases[progress->next];
        suite_case c = next->facts;
        c.trace.chars = (char *)progress + next->trace_at;
        runner_play(&runner, &c, &next->result);
        progress->beat.steps++;
    }
    foreign_end_child(0);
}

static void note_death(case_result *died, child_state state, const child *c) {
    text cause = {0};
    if (state == CHILD_HUNG) {
        text_append(&cause, "never returns");
    } else {
        last_words(c, &cause);
    }
    died->outcome = CASE_FAILED;
    died->rule = state == CHILD_HUNG ? RULE_HANG : RULE_CRASH;
    snprintf(died->remark, sizeof died->remark, "%s", cause.chars);
    text_free(&cause);
}

/* A plugin that is slow to start makes a suite take minutes. */
static child_state watch(child *c, double patience, const device_result *result,
                         const suite_progress *progress) {
    child_state state = CHILD_RUNNING;
    while ((state = child_wait_a_while(c, patience, 0.2)) == CHILD_RUNNING) {
        show_progress("%s: case %zu of %zu", result->subject.description->name, progress->next + 1,
                      result->suite.count);
    }
    clear_progress();
    return state;
}

static bool play_cases(const assessment *a, device_result *result) {
    suite_progress *progress = share_suite(a, result);
    const char *words[] = {FOREIGN_WORDS(&a->source), NULL};
    double patience = HANG_SECONDS;
    bool good = true;
    while (good && progress->next < result->suite.count && !interrupted) {
        child c;
        progress->loaded = false;
        progress->beat = (heartbeat){0};
        child_start(
            &c, &progress->beat,
            &(process_plan){
                .job = play_in_child, .shared = progress, .words = words, .log = child_log_open()});
        child_state state = watch(&c, patience, result, progress);
        if (progress->next < result->suite.count && !interrupted) {
            case_result *died = &progress->cases[progress->next++].result;
            note_death(died, state, &c);
            patience = state == CHILD_HUNG ? LATER_HANG_SECONDS : patience;
            progress->quiet |= state != CHILD_HUNG;
            good = progress->loaded;
            if (!good) {
                cli_fail("cannot load the %s again: %s", foreign_noun(&a->source), died->remark);
            }
        }
        fclose(c.log);
    }
    for (size_t i = 0; i < result->suite.count; i++) {
        result->cases[result->suite.order[i]] = progress->cases[i].result;
    }
    process_unshare(progress, progress->size);
    return good;
}

static bool check_cases(const device_result *result) {
    const char *refusal = NULL;
    for (size_t i = 0; i < result->suite.count; i++) {
        const case_result *played = &result->cases[i];
        refusal = played->refused ? played->remark : refusal;
        if (played->outcome == CASE_FAULTY) {
            cli_fail("the suite's case %s is wrong at its statement %u: %s",
                     result->suite.cases[i].name.chars, played->line + 1, played->remark);
            return false;
        }
    }
    if (refusal && suite_values_compared(result) == 0) {
        cli_fail("cannot judge %s: it never starts: %s", result->subject.description->name,
                 refusal);
        return false;
    }
    return true;
}

bool suite_run(const assessment *a, device_result *result) {
    const suite *s = &result->suite;
    result->cases = allocate(s->count * sizeof *result->cases);
    if (!play_cases(a, result) || !check_cases(result)) {
        return false;
    }
    verdicts_give(s, result->cases, &result->subject, &result->accepted, result->rules);
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        const suite_case *failed = result->rules[rule].failed;
        if (failed) {
            result->findings[rule] = case_finding(failed, &result->cases[failed - s->cases]);
        }
    }
    return true;
}
