#include "fuzz/cli/report.h"
#include "fuzz/cli/rom_assessment.h"
#include "fuzz/cli/sanitized.h"
#include "fuzz/system/streams.h"

#include <inttypes.h>
#include <string.h>

/* Prints "DEVICE: LEAD: IPC-01, IPC-02", unless there are none. */
static void print_rules(const device_result *result, const char *lead, rule_flags rules) {
    text list = {0};
    append_rules(&list, result->subject.oracle, &rules);
    if (list.length != 0) {
        print_result("%s: %s: %s\n", result->subject.description->name, lead, list.chars);
    }
    text_free(&list);
}

static void print_shell_word(const char *chars) {
    print_result(" ");
    stream_print_shell_word(results_stream(), chars);
}

/* A long trace is shown by its first line and its last ones. Its file has them all. */
static void print_trace(const finding *found) {
    enum { MOST_LINES = 16, LINES_AT_THE_END = 8 };
    uint32_t hidden = found->lines > MOST_LINES ? found->lines - 1 - LINES_AT_THE_END : 0;
    uint32_t number = 0;
    for (const char *line = found->trace.chars; *line != '\0'; line = strchr(line, '\n') + 1) {
        if (hidden != 0 && number == 1) {
            print_result("  (%u more lines)\n", hidden);
        }
        if (number == 0 || number > hidden) {
            print_result("  %.*s\n", (int)strcspn(line, "\n"), line);
        }
        number++;
    }
}

/* A rule can be broken in several ways, of which its trace shows one. */
static void print_other_failures(const device_result *result, int rule) {
    enum { MOST_SHOWN = 2 };
    const char *shown[MOST_SHOWN + 1] = {result->rules[rule].failed->sentence.chars};
    size_t count = 1;
    size_t more = 0;
    for (size_t i = 0; i < result->suite.count; i++) {
        const char *sentence = result->suite.cases[i].sentence.chars;
        bool news = result->cases[i].outcome == CASE_FAILED && result->cases[i].rule == rule;
        for (size_t k = 0; news && k < count; k++) {
            news = strcmp(shown[k], sentence) != 0;
        }
        if (news && count <= MOST_SHOWN) {
            print_result("also fails: %s\n", sentence);
            shown[count++] = sentence;
        } else {
            more += news;
        }
    }
    if (more != 0) {
        print_result("also fails: %zu more case%s, which --json lists\n", more, plural(more));
    }
}

static void print_run_command(const assessment *a, const device_result *result, int rule) {
    const finding_file *file = &result->files[rule];
    if (result->findings[rule].is_remark) {
        return;
    }
    if (file->path.length == 0) {
        print_result("warning: this trace could not be written to a file\n");
        return;
    }
    if (result->rom) {
        print_result("replay: ferry rom");
        print_shell_word(file->path.chars);
        print_result(" -o %s%s\n", rule_at(result->subject.oracle, rule)->id, result->rom->suffix);
        return;
    }
    print_result("replay: ferry run");
    if (a->source.flag) {
        print_result(" --%s", a->source.flag);
        print_shell_word(a->source.value);
    }
    print_shell_word(file->path.chars);
    print_result("\n");
    if (!file->confirmed) {
        print_result("warning: that trace did not fail when played again. Does state outlive the "
                     "device's init?\n");
    }
}

static void print_finding(const assessment *a, const device_result *result, int rule) {
    const suite_case *failed = result->rules[rule].failed;
    bool broken = finding_verdict(result, rule) == VERDICT_BROKEN;
    text headline = {0};
    finding_headline(&headline, result, rule);
    print_result("%s\n", cli_coloured(broken ? CLI_RED : CLI_YELLOW, headline.chars));
    text_free(&headline);
    if (broken && failed) {
        print_result("  # %s\n", failed->sentence.chars);
    }
    if (broken || result->files[rule].path.length == 0) {
        print_trace(&result->findings[rule]);
    }
    if (broken && failed) {
        print_other_failures(result, rule);
    }
    if (result->findings[rule].unshrunk) {
        print_result("warning: this was not fully shrunk, so the cause may be another rule\n");
    }
    if (result->findings[rule].may_be_known) {
        print_result("note: the fault under %s spoils the same bits, so mend that first\n",
                     rule_at(result->subject.oracle, result->findings[rule].known_rule)->id);
    }
    if (result->rom && result->rom->notes[rule]) {
        print_result("note: %s\n", result->rom->notes[rule]);
    }
    print_run_command(a, result, rule);
    print_result("%s", broken ? "\n" : "");
}

static void print_findings(const assessment *a, verdict wanted, const char *heading) {
    bool any = false;
    for (size_t i = 0; i < a->done; i++) {
        int rules[RULE_LIMIT];
        size_t found = sort_findings(&a->devices[i], rules);
        for (size_t k = 0; k < found; k++) {
            if (finding_verdict(&a->devices[i], rules[k]) == wanted) {
                print_result("%s", any ? "" : heading);
                any = true;
                print_finding(a, &a->devices[i], rules[k]);
            }
        }
    }
    print_result("%s", any && wanted != VERDICT_BROKEN ? "\n" : "");
}

/* Lists each blocked rule once. The rule that blocks the most comes first, as the one to mend. */
static void print_blocked(const device_result *result) {
    rule_flags shown = {{false}};
    for (;;) {
        int worst = RULE_NONE;
        rule_flags most = {{false}};
        for (int cause = 0; cause < RULE_LIMIT; cause++) {
            rule_flags blocked = {{false}};
            for (int rule = 0; rule < RULE_LIMIT; rule++) {
                const rule_result *r = &result->rules[rule];
                blocked.has[rule] =
                    r->verdict == VERDICT_BLOCKED && r->blocked_by.has[cause] && !shown.has[rule];
            }
            if (rule_flags_count(&blocked) > rule_flags_count(&most)) {
                most = blocked;
                worst = cause;
            }
        }
        if (worst == RULE_NONE) {
            break;
        }
        char lead[64];
        snprintf(lead, sizeof lead, "blocked by %s", rule_at(result->subject.oracle, worst)->id);
        print_rules(result, lead, most);
        rule_flags_add(&shown, &most);
    }
    /* A ROM that is short of room does not say by what. */
    rule_flags others = {{false}};
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        others.has[rule] = result->rules[rule].verdict == VERDICT_BLOCKED && !shown.has[rule];
    }
    print_rules(result, "blocked", others);
}

static void print_lacks(const device_result *result) {
    text lacks = {0};
    append_lacks(&lacks, result, RULE_NONE);
    print_result("for lack of: %s\n", lacks.chars);
    text_free(&lacks);
}

/* A ROM's causes are whole sentences, and many. */
static void print_skip_causes(const device_result *result) {
    const case_result *cases = result->cases;
    print_result("because:\n");
    for (size_t i = 0; i < result->suite.count; i++) {
        if (!is_first_skip(result, i, RULE_NONE)) {
            continue;
        }
        size_t count = 0;
        for (size_t k = i; k < result->suite.count; k++) {
            count +=
                cases[k].outcome == CASE_SKIPPED && strcmp(cases[k].remark, cases[i].remark) == 0;
        }
        print_result("  %5zu  %s\n", count, cases[i].remark);
    }
}

static void print_untested(const device_result *result) {
    rule_flags untested = {{false}};
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        untested.has[rule] =
            result->rules[rule].listed && result->rules[rule].verdict == VERDICT_UNTESTED;
    }
    print_rules(result, "untested", untested);
    size_t skipped = 0;
    rule_flags partly = {{false}};
    for (size_t i = 0; i < result->suite.count; i++) {
        int rule = result->suite.cases[i].rule;
        if (result->cases[i].outcome == CASE_SKIPPED) {
            skipped++;
            partly.has[rule] = result->rules[rule].verdict == VERDICT_PASS;
        }
    }
    print_rules(result, "passed, with some cases skipped", partly);
    if (skipped != 0) {
        print_result("%s: %zu of %zu cases skipped, ", result->subject.description->name, skipped,
                     result->suite.count);
        (result->rom ? print_skip_causes : print_lacks)(result);
    }
}

static void print_rom_notes(const device_result *result) {
    const rom_run *run = result->rom;
    const char *name = result->subject.description->name;
    print_result("%s: from the %s ROM of ferry %s\n", name, run->result.console,
                 run->result.release);
    if (!run->same_suite) {
        print_result("%s: that ROM has another suite than this ferry. So there are no traces, and "
                     "the sentences may not say what its cases tested\n",
                     name);
    }
    if (run->cases_unlisted != 0) {
        print_result(
            "%s: %zu case%s not listed, as when a ROM is short of room; its verdicts count "
            "them\n",
            name, run->cases_unlisted, plural(run->cases_unlisted));
    }
    if (run->result.leftovers != 0) {
        print_result("%s: a register could not be put back after a case, %u time%s\n", name,
                     run->result.leftovers, plural(run->result.leftovers));
    }
    print_rules(result, "in doubt, since this ferry judges the same cases otherwise",
                run->in_doubt);
}

static void print_findings_and_notes(const assessment *a) {
    print_findings(a, VERDICT_BROKEN, "");
    print_findings(a, VERDICT_UNSETTLED,
                   "Unsettled: these rules are disputed, so a difference is no known bug.\n");
    for (size_t i = 0; i < a->done; i++) {
        const device_result *result = &a->devices[i];
        rule_flags seen = result->accepted;
        for (int rule = 0; rule < RULE_LIMIT; rule++) {
            seen.has[rule] &= result->findings[rule].lines != 0;
        }
        print_rules(result, "accepted", seen);
        print_rules(result, "accepted, but not seen", accepted_but_unseen(result));
        print_blocked(result);
        print_untested(result);
        if (result->rom) {
            print_rom_notes(result);
        }
    }
}

void report_test(const assessment *a) {
    print_findings_and_notes(a);
    print_result("%-10s", "device");
    for (int v = 0; v < VERDICT_COUNT; v++) {
        print_result(" %9s", verdict_name((verdict)v));
    }
    print_result("   settled rules passed\n");
    for (size_t i = 0; i < a->done; i++) {
        const device_result *result = &a->devices[i];
        print_result("%-10s", result->subject.description->name);
        for (int v = 0; v < VERDICT_COUNT; v++) {
            print_result(" %9u", count_verdicts(result, (verdict)v));
        }
        score total = suite_score(result);
        print_result("   %u of %u", total.passed, total.settled);
        if (total.unjudged != 0) {
            print_result(", %u not judged", total.unjudged);
        }
        print_result("\n");
    }
}

static void print_search_notes(const device_result *result) {
    const campaign *c = &result->campaign;
    const char *name = result->subject.description->name;
    if (!has_libfuzzer) {
        print_result("%s: this build has no libFuzzer, so the search used ferry's own mutator\n",
                     name);
    }
    if (c->detours.untimed && result->subject.description->advance) {
        print_result("%s: the search left timing out\n", name);
    }
    if (c->detours.early_only) {
        print_result("%s: the search left late clocks out\n", name);
    }
    if (c->detours.short_only) {
        print_result("%s: the search left long runs out\n", name);
    }
    print_rules(result, "the search kept clear of", searched_around(result));
    print_rules(result, "not exercised by the search", unexercised(result));
    if (c->gave_up) {
        print_result("%s: stopped early, since the device keeps crashing or hanging\n", name);
    }
    if (c->inputs_passed_over != 0) {
        print_result("%s: %" PRIu64 " stored inputs were passed over, since running them would "
                     "have taken more than half of --time\n",
                     name, c->inputs_passed_over);
    }
    if (c->new_sequences == 0 && !c->gave_up) {
        print_result("%s: the search never got past its corpus, so it tried nothing new\n", name);
    }
}

void report_fuzz(const assessment *a) {
    print_findings_and_notes(a);
    for (size_t i = 0; i < a->done; i++) {
        print_search_notes(&a->devices[i]);
    }
    print_result("%-10s %12s %14s %16s %9s%s\n", "device", "sequences", "operations",
                 "rules exercised", "findings", a->source.flag ? " unsettled" : "");
    for (size_t i = 0; i < a->done; i++) {
        const device_result *result = &a->devices[i];
        uint32_t rule_count = result->subject.oracle->rule_count;
        rule_flags missed = unexercised(result);
        char rules[32];
        snprintf(rules, sizeof rules, "%u of %u", rule_count - rule_flags_count(&missed),
                 rule_count);
        print_result("%-10s %12" PRIu64 " %14" PRIu64 " %16s %9u",
                     result->subject.description->name, result->campaign.sequences,
                     result->campaign.operations, rules, findings_count(result, VERDICT_BROKEN));
        if (a->source.flag) {
            print_result(" %9u", findings_count(result, VERDICT_UNSETTLED));
        }
        print_result("\n");
    }
}
