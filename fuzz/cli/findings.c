/* Findings become trace files, each confirmed by a replay. */
#include "fuzz/cli/assessment.h"

#include "fuzz/cli/child.h"
#include "fuzz/cli/output_file.h"
#include "fuzz/cli/plugin_loader.h"
#include "fuzz/cli/replay.h"
#include "fuzz/cli/sanitized.h"

#include <unistd.h>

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
    bool unsettled = tested->foreign && rule_is_disputed(tested->oracle, rule);
    text_append(out, "%s %s ", tested->description->name, unsettled ? "differs under" : "breaks");
    rule_print(out, tested->oracle, rule);
}

static void count_difference(replay *r) {
    r->differences++;
}

/* Plays the file as `ferry run` would, in a process that has seen no other sequence. */
static bool replays(char *path, int rule, const char *library) {
    replay *r = shared_allocate(sizeof *r);
    child c;
    if (child_fork(&c, &r->beat, NULL)) {
        r->plugin = library ? plugin_load_in_child(library, &r->beat) : NULL;
        r->report = count_difference;
        die_quietly_on_faults();
        replay_files(r, &path, 1);
        _exit(0);
    }
    bool hung = child_wait(&c, rule == RULE_HANG ? HANG_SECONDS / 4.0 : HANG_SECONDS) == CHILD_HUNG;
    bool fails = hung          ? rule == RULE_HANG
                 : r->finished ? r->differences != 0 || r->bad_input
                               : r->path != NULL;
    shared_free(r, sizeof *r);
    return fails;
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
    if (written) {
        file->confirmed = replays(file->path.chars, rule, a->library);
    } else {
        text_cut(&file->path, 0);
    }
    text_free(&content);
    return written;
}

bool findings_keep(const assessment *a, device_result *result) {
    bool kept = true;
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        if (result->findings[rule].lines != 0 && !result->files[rule].path.chars) {
            kept &= keep(a, result, rule);
        }
    }
    return kept;
}
