#include "fuzz/cli/accepted.h"
#include "fuzz/cli/trace_files.h"
#include "fuzz/devices/subjects.h"
#include "fuzz/engine/checker.h"
#include "fuzz/suite/verdicts.h"

#include <inttypes.h>
#include <stdlib.h>

enum { FLAG_ACCEPT, FLAG_UNTIMED, FLAG_JSON };
enum { SHOWN_FOR_A_RULE = 10 };

static const cli_flag flags[] = {
    ACCEPT_FLAG,
    {"untimed", NULL, "leave timing out", 0},
    {"json", NULL, "print every difference, as JSON", 0},
};

typedef struct rule_tally {
    uint64_t count;
    const char *first_path;
    uint64_t first_line;
} rule_tally;

typedef struct checking {
    checker checker;
    rule_flags *accepted;              /* for each subject */
    rule_tally (*by_rule)[RULE_LIMIT]; /* likewise */
    uint64_t counts[VERDICT_COUNT];
    const subject *tested;
    int disputed_rule; /* the latest that this case has cited, or RULE_NONE */
    uint64_t disputed_line;
} checking;

/* A recording is of someone else's device, so a disputed rule leaves it unsettled. */
static verdict verdict_on(const checking *c, const subject *own, int rule) {
    subject recorded = *own;
    recorded.foreign = own->description;
    return verdict_of_failure(&recorded, &c->accepted[device_index(own->description)], rule);
}

static void print_json(trace_run *r, int rule, verdict given) {
    const checking *c = r->context;
    const play_difference *d = c->checker.difference;
    trace_run_print_place(r, d);
    json_print_member(", ", "expected", d->from_device.chars);
    json_print_member(", ", "actual", d->in_trace.chars);
    json_print_rule(", ", c->tested->oracle, rule, given);
    print_result(", \"timing\": %s}", json_truth(c->checker.is_timing));
}

static void print_text(trace_run *r, int rule, verdict given) {
    const checking *c = r->context;
    const play_difference *d = c->checker.difference;
    const oracle *o = c->tested->oracle;
    text stated = {0};
    rule_print(&stated, o, rule);
    trace_run_print_place(r, d);
    print_result("the trace has %s, the oracle gives %s%s%s\n", d->in_trace.chars,
                 d->from_device.chars, d->remark.length ? ", " : "", text_string(&d->remark));
    print_result("  %s %s\n",
                 given == VERDICT_BROKEN ? cli_coloured(CLI_RED, "breaks")
                                         : cli_coloured(CLI_YELLOW, "unsettled:"),
                 stated.chars);
    if (c->checker.is_timing) {
        print_result("  only the timing differs; later differences like it in this case are left "
                     "out, and --untimed leaves out all\n");
    } else if (given == VERDICT_BROKEN && c->disputed_rule != RULE_NONE) {
        print_result("  this may follow from line %" PRIu64 ", which leans on the disputed %s\n",
                     c->disputed_line, rule_at(o, c->disputed_rule)->id);
    }
    text_free(&stated);
}

static void report(trace_run *r, int rule) {
    checking *c = r->context;
    verdict given = verdict_on(c, c->tested, rule);
    rule_tally *tally = &c->by_rule[device_index(c->tested->description)][rule];
    if (tally->count++ == 0) {
        tally->first_path = r->playback.path;
        tally->first_line = r->playback.line;
    }
    c->counts[given]++;
    if (r->json) {
        print_json(r, rule, given);
    } else if (tally->count <= SHOWN_FOR_A_RULE && given != VERDICT_ACCEPTED) {
        print_text(r, rule, given);
    }
}

static play_result play(trace_run *r, const trace_case *current, const statement *s) {
    checking *c = r->context;
    if (s->kind == STATEMENT_DEVICE) {
        c->tested = subject_named(current->device->name);
        c->disputed_rule = RULE_NONE;
    }
    play_result result = checker_play(&c->checker, c->tested, current, s);
    for (int rule = 0; result == PLAY_DIFFERS && rule < RULE_LIMIT; rule++) {
        if (c->checker.broken.has[rule]) {
            report(r, rule);
        }
    }
    if (c->checker.gives_up) {
        cli_fail_at(r->playback.path, r->playback.line,
                    "what the guest sees here depends on the device's timing, so the rest of this "
                    "case is not judged");
    }
    if (c->checker.disputed_step != RULE_NONE) {
        c->disputed_rule = c->checker.disputed_step;
        c->disputed_line = r->playback.line;
    }
    return result;
}

static void print_tally(const checking *c, const subject *own, int rule, const char *json_before) {
    const rule_tally *tally = &c->by_rule[device_index(own->description)][rule];
    verdict given = verdict_on(c, own, rule);
    if (json_before) {
        json_print_member(json_before, "device", own->description->name);
        json_print_rule(", ", own->oracle, rule, given);
        json_print_member(", ", "file", cli_file_name(tally->first_path));
        print_result(", \"line\": %" PRIu64 ", \"differences\": %" PRIu64 "}", tally->first_line,
                     tally->count);
    } else {
        print_result("%-9s %-9s %" PRIu64 " difference%s, first at %s:%" PRIu64 "\n",
                     rule_at(own->oracle, rule)->id, verdict_name(given), tally->count,
                     plural(tally->count), cli_file_name(tally->first_path), tally->first_line);
    }
}

static void print_summary(const trace_run *r, const checking *c) {
    const char *before = "\n  {";
    print_result("%s", r->json ? ",\n \"rules\": [" : r->differences ? "\n" : "");
    for (uint32_t i = 0; i < DEVICE_COUNT; i++) {
        for (int rule = 0; rule < RULE_LIMIT; rule++) {
            if (c->by_rule[i][rule].count != 0) {
                print_tally(c, &subjects[i], rule, r->json ? before : NULL);
                before = ",\n  {";
            }
        }
    }
    const uint64_t *counts = c->counts;
    uint64_t outside = r->playback.player.values_outside;
    if (r->json) {
        print_result("],\n \"wrong\": %" PRIu64 ", \"unsettled\": %" PRIu64
                     ", \"accepted\": %" PRIu64 ", \"values_left_out\": %" PRIu64
                     ", \"values_outside_model\": %" PRIu64 "}\n",
                     counts[VERDICT_BROKEN], counts[VERDICT_UNSETTLED], counts[VERDICT_ACCEPTED],
                     c->checker.values_left_out, outside);
        return;
    }
    trace_run_print_counts(r);
    print_result(", %" PRIu64 " wrong, %" PRIu64 " unsettled", counts[VERDICT_BROKEN],
                 counts[VERDICT_UNSETTLED]);
    if (counts[VERDICT_ACCEPTED] != 0) {
        print_result(", %" PRIu64 " accepted", counts[VERDICT_ACCEPTED]);
    }
    if (c->checker.values_left_out != 0) {
        print_result("; %" PRIu64 " left out for their timing", c->checker.values_left_out);
    }
    if (outside != 0) {
        print_result("; %" PRIu64 " not judged, as outside ferry's model", outside);
    }
    print_result("\n");
}

static int check_files(trace_run *r, checking *c, const cli_arguments *arguments) {
    trace_run_begin(r);
    trace_run_files(r, arguments->operands, arguments->operand_count);
    trace_run_end(r);
    if (r->json || !r->bad_input) {
        print_summary(r, c);
    }
    if (r->bad_input || c->counts[VERDICT_BROKEN] != 0) {
        return r->bad_input ? EXIT_BAD_INPUT : EXIT_DIFFERS;
    }
    return r->playback.player.values_compared != 0 ? EXIT_AGREES : trace_run_fail_for_no_values(r);
}

static int check(const cli_arguments *arguments) {
    checking c = {.accepted = accepted_read(arguments->flags[FLAG_ACCEPT]),
                  .by_rule = allocate(DEVICE_COUNT * sizeof *c.by_rule)};
    trace_run r = {.json = arguments->flags[FLAG_JSON] != NULL, .play = play, .context = &c};
    c.checker =
        (checker){.timed = &r.playback.player, .untimed = arguments->flags[FLAG_UNTIMED] != NULL};
    int status = c.accepted ? check_files(&r, &c, arguments) : EXIT_BAD_INPUT;
    checker_free(&c.checker);
    free(c.accepted);
    free(c.by_rule);
    return status;
}

const cli_command check_command = {
    .name = "check",
    .operands = "FILE...",
    .min_operands = 1,
    .max_operands = -1,
    .summary = "Judge the values in a trace against the oracle, naming the rules broken",
    .details = "A FILE of - is standard input. A difference under a disputed rule is reported as\n"
               "unsettled, and does not change the exit status.",
    .flags = flags,
    .flag_count = FERRY_COUNT(flags),
    .run = check,
};
