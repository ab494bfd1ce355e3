/* Findings become trace files, and each is played to confirm it. */
#include "fuzz/cli/assessment.h"

#include "fuzz/cli/child.h"
#include "fuzz/cli/output_file.h"
#include "fuzz/cli/sanitized.h"
#include "fuzz/cli/trace_files.h"

verdict finding_verdict(const device_result *result, int rule) {
    return verdict_of_failure(&result->subject, &result->accepted, rule);
}

uint32_t findings_count(const device_result *result, verdict wanted) {
    uint32_t count = 0;
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        count += result->findings[rule].lines != 0 && finding_verdict(result, rule) == wanted;
    }
    return count;
}

void finding_headline(text *out, const device_result *result, int rule) {
    const subject *tested = &result->subject;
    bool unsettled = is_unsettled(tested, rule);
    text_append(out, "%s %s ", tested->description->name, unsettled ? "differs under" : "breaks");
    rule_print(out, tested->oracle, rule);
}

static void count_difference(trace_run *r) {
    r->differences++;
}

static bool has_failed(const trace_run *r, int rule, bool hung) {
    if (r->finished) {
        return r->differences != 0 || r->bad_input;
    }
    return r->files_begun != 0 && hung == (rule == RULE_HANG);
}

typedef struct confirmation {
    heartbeat beat;
    trace_run runs[RULE_LIMIT];
} confirmation;

static void play_in_child(void *memory, char *const *words, FILE *file) {
    (void)file;
    confirmation *shared = memory;
    foreign_source source = foreign_in_words(words);
    const ferry_plugin *plugin = foreign_load(&source, &shared->beat);
    const remote *batches = plugin ? remote_of(plugin->devices[0]) : NULL;
    die_quietly_on_faults();
    for (size_t i = 0; words[FOREIGN_WORD_COUNT + i]; i++) {
        trace_run *r = &shared->runs[i];
        remote_begin(batches);
        do {
            *r = (trace_run){.report = count_difference,
                             .playback = {.plugin = plugin, .player.beat = &shared->beat}};
            trace_run_files(r, &words[FOREIGN_WORD_COUNT + i], 1);
        } while (remote_must_repeat(batches));
    }
    foreign_end_child(0);
}

/* Plays these rules' files as `ferry run` would, in a process that has seen no other sequence. */
static void confirm(const assessment *a, device_result *result, const int *rules, size_t count) {
    confirmation *shared = shared_allocate(sizeof *shared);
    const char *words[FOREIGN_WORD_COUNT + RULE_LIMIT + 1] = {FOREIGN_WORDS(&a->source)};
    for (size_t i = 0; i < count; i++) {
        words[FOREIGN_WORD_COUNT + i] = result->files[rules[i]].path.chars;
    }
    child c;
    child_start(&c, &shared->beat,
                &(process_plan){.job = play_in_child, .shared = shared, .words = words});
    double patience = rules[0] == RULE_HANG ? HANG_SECONDS / 4.0 : HANG_SECONDS;
    bool hung = child_wait(&c, patience) == CHILD_HUNG;
    for (size_t i = 0; i < count; i++) {
        result->files[rules[i]].confirmed = has_failed(&shared->runs[i], rules[i], hung);
    }
    process_unshare(shared, sizeof *shared);
}

static bool keep(const assessment *a, device_result *result, int rule) {
    const subject *tested = &result->subject;
    finding_file *file = &result->files[rule];
    /* The interface's rules have the same names for every device. */
    bool shared_name = rule >= ORACLE_MAX_RULES;
    text_append(&file->path, "%s/%s%s%s.trace", a->out,
                shared_name ? tested->description->name : "", shared_name ? "-" : "",
                rule_at(tested->oracle, rule)->id);
    text content = {0};
    text_append(&content, "# ");
    finding_headline(&content, result, rule);
    const suite_case *failed = result->rules[rule].failed;
    if (failed) {
        text_append(&content, "\n# %s: %s", failed->name.chars, failed->sentence.chars);
    }
    text_append(&content, "\n%s%s", result->findings[rule].trace.chars,
                text_string(&result->findings[rule].sequel));
    bool written =
        output_make_folder(a->out) && output_write(file->path.chars, content.chars, content.length);
    if (!written) {
        text_cut(&file->path, 0);
    }
    text_free(&content);
    return written;
}

bool findings_keep(const assessment *a, device_result *result) {
    /* Each broken rule is confirmed in a process of its own. Unsettled ones share one, since a
     * whole emulator is slow to load. */
    int unsettled[RULE_LIMIT];
    size_t unsettled_count = 0;
    bool kept = true;
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        if (result->findings[rule].lines == 0 || result->findings[rule].is_remark ||
            result->files[rule].path.chars) {
            continue;
        }
        if (!keep(a, result, rule)) {
            kept = false;
        } else if (result->rom) {
            continue; /* the emulator is not here to play it */
        } else if (rule_is_disputed(result->subject.oracle, rule)) {
            unsettled[unsettled_count++] = rule;
        } else {
            confirm(a, result, &rule, 1);
        }
    }
    if (unsettled_count != 0) {
        confirm(a, result, unsettled, unsettled_count);
    }
    return kept;
}
