/* Plays a rule suite in a child process, which is started again if the device kills it. */
#include "fuzz/cli/assessment.h"

#include "fuzz/cli/child.h"
#include "fuzz/cli/last_words.h"
#include "fuzz/cli/plugin_loader.h"
#include "fuzz/cli/sanitized.h"

#include <string.h>
#include <unistd.h>

/* Once a device has hung, it is likely to do so in many cases. */
#define LATER_HANG_SECONDS 0.1

typedef struct suite_progress {
    heartbeat beat;
    volatile size_t next; /* in the suite's order */
    volatile bool loaded;
    bool quiet; /* a crash has been reported, and a sanitizer's reports are slow */
} suite_progress;

static _Noreturn void work(const assessment *a, const device_result *result,
                           suite_progress *progress) {
    subject tested = subject_load_in_child(&result->subject, a->library, &progress->beat);
    progress->loaded = true;
    if (progress->quiet) {
        die_quietly_on_faults();
    }
    case_runner runner;
    runner_open(&runner, &tested, a->untimed, &progress->beat);
    progress->beat.running = true;
    for (; progress->next < result->suite.count; progress->next++) {
        size_t index = result->suite.order[progress->next];
        runner_play(&runner, &result->suite.cases[index], &result->cases[index]);
        progress->beat.steps++;
    }
    _exit(0);
}

static void note_death(case_result *died, child_state state, FILE *log) {
    text cause = {0};
    if (state == CHILD_HUNG) {
        text_append(&cause, "never returns");
    } else {
        last_words(log, &cause);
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
    suite_progress *progress = shared_allocate(sizeof *progress);
    double patience = HANG_SECONDS;
    bool good = true;
    while (good && progress->next < result->suite.count && !interrupted) {
        FILE *log = child_log_open();
        child c;
        progress->loaded = false;
        progress->beat = (heartbeat){0};
        if (child_fork(&c, &progress->beat, log)) {
            work(a, result, progress);
        }
        child_state state = watch(&c, patience, result, progress);
        if (progress->next < result->suite.count && !interrupted) {
            case_result *died = &result->cases[result->suite.order[progress->next++]];
            note_death(died, state, log);
            patience = state == CHILD_HUNG ? LATER_HANG_SECONDS : patience;
            progress->quiet |= state != CHILD_HUNG;
            good = progress->loaded;
            if (!good) {
                cli_fail("cannot load the plugin again: %s", died->remark);
            }
        }
        fclose(log);
    }
    shared_free(progress, sizeof *progress);
    return good;
}

uint64_t suite_values_compared(const device_result *result) {
    uint64_t count = 0;
    for (size_t i = 0; i < result->suite.count; i++) {
        count += result->cases[i].outcome == CASE_SKIPPED ? 0 : result->cases[i].values_compared;
    }
    return count;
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
    result->cases = shared_allocate(s->count * sizeof *result->cases);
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
