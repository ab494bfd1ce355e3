#include "fuzz/cli/replay.h"
#include "fuzz/targets/subjects.h"

#include <inttypes.h>
#include <stdlib.h>

enum { FLAG_JSON };
enum { SHOWN_FOR_A_RULE = 10 };

static const cli_flag flags[] = {{"json", NULL, "print every difference, as JSON", 0}};

typedef struct tally {
    uint64_t wrong;
    uint64_t unsettled;
    uint64_t (*by_rule)[RULE_LIMIT]; /* for each subject */
} tally;

static uint32_t subject_index(const oracle *o) {
    uint32_t index = 0;
    while (subject_at(index) && subject_at(index)->oracle != o) {
        index++;
    }
    return index;
}

static void print_json(const replay *r, bool unsettled) {
    const play_difference *d = &r->player.difference;
    const oracle *o = r->player.oracle;
    json_print_member(", ", "expected", d->from_device.chars);
    json_print_member(", ", "actual", d->in_trace.chars);
    json_print_member(", ", "rule", rule_at(o, d->rule)->id);
    json_print_member(", ", "evidence", rule_evidence(o, d->rule));
    json_print_member(", ", "summary", rule_at(o, d->rule)->summary);
    json_print_member(", ", "verdict", unsettled ? "unsettled" : "broken");
}

static void print_text(const replay *r, bool unsettled) {
    const play_difference *d = &r->player.difference;
    const oracle *o = r->player.oracle;
    text rule = {0};
    rule_print(&rule, o, d->rule);
    replay_print_place(r);
    printf("the trace has %s, the oracle gives %s%s%s\n", d->in_trace.chars, d->from_device.chars,
           d->remark.length ? ", " : "", text_string(&d->remark));
    printf("  %s %s\n",
           unsettled ? cli_coloured(CLI_YELLOW, "unsettled:") : cli_coloured(CLI_RED, "breaks"),
           rule.chars);
    if (!unsettled && r->disputed_rule != RULE_NONE) {
        printf("  this may follow from line %" PRIu64 ", which leans on the disputed %s\n",
               r->disputed_line, rule_at(o, r->disputed_rule)->id);
    }
    text_free(&rule);
}

static void report(replay *r) {
    tally *counts = r->context;
    int rule = r->player.difference.rule;
    bool unsettled = rule_is_disputed(r->player.oracle, rule);
    counts->unsettled += unsettled;
    counts->wrong += !unsettled;
    if (r->json) {
        print_json(r, unsettled);
    } else if (++counts->by_rule[subject_index(r->player.oracle)][rule] <= SHOWN_FOR_A_RULE) {
        print_text(r, unsettled);
    }
}

static void print_summary(const replay *r, const tally *counts) {
    for (uint32_t i = 0; subject_at(i); i++) {
        for (int rule = 0; rule < RULE_LIMIT; rule++) {
            if (counts->by_rule[i][rule] > SHOWN_FOR_A_RULE) {
                printf("%s: %" PRIu64 " more like those above\n",
                       rule_at(subject_at(i)->oracle, rule)->id,
                       counts->by_rule[i][rule] - SHOWN_FOR_A_RULE);
            }
        }
    }
    replay_print_counts(r);
    printf(", %" PRIu64 " wrong, %" PRIu64 " unsettled\n", counts->wrong, counts->unsettled);
}

static int check(const cli_arguments *arguments) {
    tally counts = {.by_rule = allocate(subject_index(NULL) * sizeof *counts.by_rule)};
    replay r = {.on_oracle = true,
                .json = arguments->flags[FLAG_JSON] != NULL,
                .report = report,
                .context = &counts};
    replay_files(&r, arguments->operands, arguments->operand_count);
    if (r.json) {
        printf(",\n \"wrong\": %" PRIu64 ", \"unsettled\": %" PRIu64 "}\n", counts.wrong,
               counts.unsettled);
    } else if (!r.bad_input) {
        print_summary(&r, &counts);
    }
    replay_free(&r);
    free(counts.by_rule);
    return r.bad_input ? EXIT_BAD_INPUT : counts.wrong ? EXIT_DIFFERS : EXIT_AGREES;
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
