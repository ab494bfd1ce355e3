#include "fuzz/cli/fatal.h"

#include "fuzz/cli/child.h"
#include "fuzz/cli/sanitized.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Far longer than a step takes, and short enough to shrink with. */
#define TRIAL_PATIENCE_SECONDS 0.05

typedef struct trial {
    lockstep *lockstep;
    int rule;
    double deadline;
} trial;

static bool still_fatal(void *context, const record *records, size_t count) {
    const trial *t = context;
    lockstep_progress *progress = t->lockstep->progress;
    if (seconds_now() > t->deadline) {
        return false;
    }
    progress->running = progress->starting = false;
    child c;
    if (child_fork(&c, progress, NULL)) {
        die_quietly_on_faults();
        lockstep_run(t->lockstep, records, count);
        _exit(0);
    }
    child_state state = child_wait(&c, TRIAL_PATIENCE_SECONDS);
    return progress->running && (state == CHILD_HUNG) == (t->rule == RULE_HANG);
}

static bool is_libfuzzer_chatter(const char *line) {
    return line[0] == '#' || strncmp(line, "INFO: ", 6) == 0;
}

void log_summary(FILE *log, text *out) {
    enum { TAIL_BYTES = 1 << 16 };
    char line[512];
    char best[sizeof line] = "";
    bool from_sanitizer = false;
    if (fseek(log, -TAIL_BYTES, SEEK_END) != 0) {
        rewind(log);
    }
    while (!from_sanitizer && fgets(line, sizeof line, log)) {
        line[strcspn(line, "\r\n")] = '\0';
        from_sanitizer = strncmp(line, "SUMMARY: ", 9) == 0 || strstr(line, "runtime error: ");
        if (line[0] != '\0' && !is_libfuzzer_chatter(line)) {
            snprintf(best, sizeof best, "%s", line + (strncmp(line, "SUMMARY: ", 9) == 0 ? 9 : 0));
        }
    }
    text_append(out, "%s", best[0] ? best : "the process ended");
}

finding fatal_finding(const subject *tested, int rule, const lockstep_progress *last, FILE *log,
                      double seconds) {
    trial t = {lockstep_create(tested), rule, seconds_now() + seconds};
    t.lockstep->progress = shared_allocate(sizeof(lockstep_progress));
    for (int other = 0; other < RULE_LIMIT; other++) {
        t.lockstep->ignored.has[other] = true;
    }
    sequence *input = allocate(sizeof *input);
    for (size_t i = 0; i < last->count; i++) {
        if (i <= last->record || record_kind_of(&last->records[i]) == RECORD_OPTION) {
            input->records[input->count++] = last->records[i];
        }
    }
    shrink(tested, input, still_fatal, &t);
    finding found = {.rule = rule, .symptom.rule = rule};
    found.lines = lockstep_show(t.lockstep, input->records, input->count, false, &found.trace);
    text_cut(&found.trace, found.trace.length - 1);
    text_append(&found.trace, "    # ");
    if (rule == RULE_HANG) {
        text_append(&found.trace, "never returns");
    } else {
        log_summary(log, &found.trace);
    }
    text_append(&found.trace, "\n");
    free(input);
    shared_free(t.lockstep->progress, sizeof(lockstep_progress));
    lockstep_destroy(t.lockstep);
    return found;
}
