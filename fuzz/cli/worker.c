#include "fuzz/cli/worker.h"

#include "fuzz/cli/sanitized.h"
#include "fuzz/devices/subjects.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define SLOW_INPUT_SECONDS 0.005

typedef struct journal_entry {
    uint64_t difference;
    finding found; /* its trace follows */
} journal_entry;

static struct {
    subject tested;
    triage triage;
    worker_memory *memory;
    FILE *journal;
    uint64_t inputs_run;
    uint64_t most_inputs; /* or 0 */
    double stored_until;  /* stored inputs get half of the time, so that some is left to search */
    double shrink_seconds;
    double shrink_until;
    double started;
    double large_seconds; /* spent on inputs with large data */
    uint64_t large_count;
} working;

static void append_to_journal(void *context, const finding *found) {
    (void)context;
    journal_entry entry = {working.memory->triage.differences, *found};
    fwrite(&entry, sizeof entry, 1, working.journal);
    fputs(text_string(&found->trace), working.journal);
    if (fflush(working.journal) != 0 || ferror(working.journal)) {
        foreign_end_child(
            cli_fail("cannot keep a finding in a temporary file: %s", strerror(errno)));
    }
}

void journal_read(FILE *journal, void (*keep)(void *context, finding found), void *context) {
    journal_entry held = {0};
    rewind(journal);
    for (journal_entry next; fread(&next, sizeof next, 1, journal) == 1; held = next) {
        size_t length = next.found.trace.length;
        next.found.trace = (text){allocate(length + 1), length, length + 1};
        if (fread(next.found.trace.chars, 1, length, journal) != length) {
            text_free(&next.found.trace);
            break;
        }
        if (held.found.lines != 0 && held.difference != next.difference) {
            keep(context, held.found);
        } else {
            text_free(&held.found.trace);
        }
    }
    if (held.found.lines != 0) {
        keep(context, held.found);
    } else {
        text_free(&held.found.trace);
    }
}

static bool shrinking_is_late(void *context) {
    (void)context;
    double now = seconds_now();
    if (working.shrink_until == 0) {
        working.shrink_until = now + working.shrink_seconds;
    }
    return now > working.shrink_until || now > working.memory->deadline + SHRINK_SECONDS;
}

static bool has_large_data(const uint8_t *bytes, size_t size) {
    bool has = false;
    for (size_t i = 0; i < record_count(size); i++) {
        const record *r = (const record *)bytes + i;
        has |= r->kind == RECORD_ANY_OPTION && record_field(r, FIELD_A) > RECORD_MAX_DATA;
    }
    return has;
}

/* A plugin that copies its image is slow with a large one. Those then get a quarter of the time. */
static bool has_time_for_large_data(double now) {
    return working.large_seconds <= SLOW_INPUT_SECONDS * (double)(working.large_count + 20) ||
           working.large_seconds < (now - working.started) / 4;
}

/* libFuzzer would call exit, which destroys a C++ plugin's statics before it is last used. */
static _Noreturn void finish(void) {
    working.shrink_until = 0;
    triage_look_for_strays(&working.triage);
    foreign_end_child(0);
}

static void test_input(const uint8_t *bytes, size_t size, bool is_new) {
    worker_memory *memory = working.memory;
    double now = seconds_now();
    /* libFuzzer starts with an empty input, and gives up unless one of the rest has run. */
    bool may_stop = ++working.inputs_run > 2;
    bool has_run_enough =
        is_new && working.most_inputs != 0 && working.inputs_run > working.most_inputs;
    if ((now > memory->deadline && may_stop) || has_run_enough) {
        finish();
    }
    if (!is_new && now > working.stored_until && may_stop) {
        memory->inputs_passed_over++;
        return;
    }
    bool large = working.tested.foreign && has_large_data(bytes, size);
    if (large && !has_time_for_large_data(now)) {
        memory->inputs_passed_over += !is_new;
        return;
    }
    working.shrink_until = 0;
    triage_input(&working.triage, bytes, size);
    if (large && working.shrink_until == 0) {
        working.large_seconds += seconds_now() - now;
        working.large_count++;
    }
    memory->new_sequences += is_new;
}

static void work_in_child(void *shared, char *const *words, FILE *journal) {
    worker_memory *memory = shared;
    foreign_source source = foreign_in_words(words);
    working.tested = foreign_load_subject(&source, memory->device, &memory->progress.beat);
    memory->loaded = true;
    memory->inputs_passed_over = 0;
    working.memory = memory;
    working.most_inputs = memory->sequences;
    working.journal = journal;
    working.shrink_seconds =
        memory->seconds / 4 > SHRINK_SECONDS ? memory->seconds / 4 : SHRINK_SECONDS;
    working.triage.lockstep = lockstep_create(&working.tested);
    working.triage.lockstep->progress = &memory->progress;
    working.triage.memory = &memory->triage;
    working.triage.report = append_to_journal;
    working.triage.is_late = shrinking_is_late;
    working.triage.defers_strays = true;
    triage_prepare(&working.triage);
    working.started = seconds_now();
    working.stored_until = (working.started + memory->deadline) / 2;

    const char *seed_inputs = words[FOREIGN_WORD_COUNT + 1];
    search_run(&(search_plan){.tested = &working.tested,
                              .seed = memory->seed,
                              .has_company = memory->jobs > 1,
                              .working_inputs = words[FOREIGN_WORD_COUNT],
                              .seed_inputs = seed_inputs,
                              .test = test_input,
                              .cited = &working.triage.lockstep->cited});
}

void worker_start(child *c, const campaign_plan *plan, uint32_t seed, worker_memory *memory,
                  FILE *journal) {
    memory->device = device_index(plan->subject.description);
    memory->seconds = plan->seconds;
    memory->jobs = plan->jobs;
    memory->seed = seed;
    memory->sequences = plan->sequences;
    memory->progress.beat = (heartbeat){0};
    memory->loaded = false;
    const char *words[] = {FOREIGN_WORDS(&plan->source), plan->working_inputs, plan->seed_inputs,
                           NULL};
    child_start(c, &memory->progress.beat,
                &(process_plan){.job = work_in_child,
                                .shared = memory,
                                .words = words,
                                .file = journal,
                                .log = child_log_open()});
}
