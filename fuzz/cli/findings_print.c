#include "fuzz/cli/cli.h"
#include "fuzz/cli/findings.h"
#include "fuzz/trace/description.h"

#include <inttypes.h>
#include <string.h>

/* Crashes first, then by the strength of the evidence. Returns how many there are. */
static size_t sort_findings(const device_result *result, int *rules) {
    const campaign *c = &result->campaign;
    size_t count = 0;
    for (int rank = -1; rank <= EVIDENCE_DISPUTED; rank++) {
        for (int rule = 0; rule < RULE_LIMIT; rule++) {
            if (c->findings[rule].lines != 0 &&
                rank ==
                    (rule < ORACLE_MAX_RULES ? (int)c->subject.oracle->rules[rule].evidence : -1)) {
                rules[count++] = rule;
            }
        }
    }
    return count;
}

static rule_flags other_symptoms(const campaign *c, int rule) {
    rule_flags others = c->shows_as[rule];
    for (int other = 0; other < RULE_LIMIT; other++) {
        others.has[other] &= c->findings[other].lines == 0;
    }
    return others;
}

static rule_flags unexercised(const campaign *c) {
    rule_flags missed = {{false}};
    for (int rule = 0; rule < (int)c->subject.oracle->rule_count; rule++) {
        missed.has[rule] = !rule_set_has(&c->exercised, rule);
    }
    return missed;
}

static rule_flags accepted_but_unseen(const device_result *result) {
    rule_flags unseen = result->accepted;
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        unseen.has[rule] &= result->campaign.findings[rule].lines == 0;
    }
    return unseen;
}

static uint32_t count_exercised(const campaign *c) {
    uint32_t count = 0;
    for (int rule = 0; rule < (int)c->subject.oracle->rule_count; rule++) {
        count += rule_set_has(&c->exercised, rule);
    }
    return count;
}

/* Prints "LEAD: IPC-01, IPC-02", unless there are none. */
static void print_rules(const char *device, const char *lead, const oracle *o, rule_flags rules) {
    bool any = false;
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        if (rules.has[rule]) {
            printf("%s%s%s", any ? "" : device, any ? ", " : lead, rule_at(o, rule)->id);
            any = true;
        }
    }
    printf("%s", any ? "\n" : "");
}

static void print_shell_word(const char *chars) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./";
    bool quoted = chars[strspn(chars, plain)] != '\0';
    printf(quoted ? " '" : " ");
    for (; *chars != '\0'; chars++) {
        printf(*chars == '\'' ? "%c\\''" : "%c", *chars);
    }
    printf("%s", quoted ? "'" : "");
}

/* Of a long trace, the two ends. Its file has the rest. */
static void print_trace(const finding *found) {
    enum { LINES_AT_AN_END = 12 };
    uint32_t hidden = found->lines > 3 * LINES_AT_AN_END ? found->lines - 2 * LINES_AT_AN_END : 0;
    uint32_t number = 0;
    for (const char *line = found->trace.chars; *line != '\0'; line = strchr(line, '\n') + 1) {
        if (hidden != 0 && number == LINES_AT_AN_END) {
            printf("  (%u more lines)\n", hidden);
        }
        if (number < LINES_AT_AN_END || number >= LINES_AT_AN_END + hidden) {
            printf("  %.*s\n", (int)strcspn(line, "\n"), line);
        }
        number++;
    }
}

static void print_finding(const device_result *result, int rule, const char *library) {
    const campaign *c = &result->campaign;
    text headline = {0};
    finding_headline(&headline, result, rule);
    printf("%s\n",
           cli_coloured(finding_verdict(result, rule) == VERDICT_BROKEN ? CLI_RED : CLI_YELLOW,
                        headline.chars));
    text_free(&headline);
    print_trace(&c->findings[rule]);
    print_rules("", "may also explain differences under: ", c->subject.oracle,
                other_symptoms(c, rule));
    printf("replay: ferry run%s", library ? " --plugin" : "");
    if (library) {
        print_shell_word(library);
    }
    print_shell_word(result->paths[rule].chars);
    printf("\n%s\n",
           result->confirmed.has[rule]
               ? ""
               : "warning: that replay did not fail. Does state outlive the device's init?\n");
}

static void print_group(const device_result *results, size_t count, verdict wanted,
                        const char *library) {
    static const char *const headings[VERDICT_COUNT] = {
        "", "Unsettled: these rules are disputed, so a difference is no known bug.\n\n", ""};
    const char *heading = headings[wanted];
    for (size_t i = 0; i < count; i++) {
        int rules[RULE_LIMIT];
        size_t found = sort_findings(&results[i], rules);
        for (size_t k = 0; k < found; k++) {
            if (finding_verdict(&results[i], rules[k]) == wanted) {
                printf("%s", heading);
                heading = "";
                print_finding(&results[i], rules[k], library);
            }
        }
    }
}

static void list_absent(text *out, name_list wanted, name_list present) {
    for (uint32_t i = 0; i < wanted.count; i++) {
        if (names_find(present, names_at(wanted, i)) < 0) {
            text_append(out, ", %s", names_at(wanted, i));
        }
    }
}

static void print_untested(const subject *tested) {
    const ferry_device *own = tested->description;
    const ferry_device *foreign = tested->foreign;
    text absent = {0};
    text_append(&absent, "%s%s%s", own->advance && !foreign->advance ? ", timing" : "",
                foreign->save ? "" : ", saving", foreign->reset ? "" : ", reset");
    list_absent(&absent, option_names(own), option_names(foreign));
    list_absent(&absent, input_names(own), input_names(foreign));
    list_absent(&absent, output_names(own), output_names(foreign));
    if (absent.length != 0) {
        printf("%s: not in the plugin, so not tested: %s\n", own->name, absent.chars + 2);
    }
    text_free(&absent);
}

static void print_notes(const device_result *result) {
    const campaign *c = &result->campaign;
    const char *name = c->subject.description->name;
    rule_flags seen = result->accepted;
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        seen.has[rule] &= c->findings[rule].lines != 0;
    }
    print_rules(name, ": accepted: ", c->subject.oracle, seen);
    print_rules(name, ": accepted, but not seen: ", c->subject.oracle, accepted_but_unseen(result));
    if (c->subject.foreign) {
        print_untested(&c->subject);
    }
    print_rules(name, ": not exercised: ", c->subject.oracle, unexercised(c));
    if (c->gave_up) {
        printf("%s: stopped early, since the device keeps crashing or hanging\n", name);
    }
}

void findings_print(const device_result *results, size_t count, const char *library) {
    print_group(results, count, VERDICT_BROKEN, library);
    print_group(results, count, VERDICT_UNSETTLED, library);
    for (size_t i = 0; i < count; i++) {
        print_notes(&results[i]);
    }
    printf("%-10s %12s %14s %16s %9s%s\n", "device", "sequences", "operations", "rules exercised",
           "findings", library ? " unsettled" : "");
    for (size_t i = 0; i < count; i++) {
        const campaign *c = &results[i].campaign;
        char rules[32];
        snprintf(rules, sizeof rules, "%u of %u", count_exercised(c),
                 c->subject.oracle->rule_count);
        printf("%-10s %12" PRIu64 " %14" PRIu64 " %16s %9u", c->subject.description->name,
               c->sequences, c->operations, rules, findings_count(&results[i], VERDICT_BROKEN));
        if (library) {
            printf(" %9u", findings_count(&results[i], VERDICT_UNSETTLED));
        }
        printf("\n");
    }
}

static void print_json_rules(const char *key, const oracle *o, rule_flags rules) {
    const char *separator = "";
    printf(", \"%s\": [", key);
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        if (rules.has[rule]) {
            printf("%s\"%s\"", separator, rule_at(o, rule)->id);
            separator = ", ";
        }
    }
    printf("]");
}

static void print_json_finding(const device_result *result, int rule) {
    static const char *const verdicts[VERDICT_COUNT] = {"broken", "unsettled", "accepted"};
    const campaign *c = &result->campaign;
    const oracle *o = c->subject.oracle;
    json_print_member("\n  {", "rule", rule_at(o, rule)->id);
    json_print_member(", ", "evidence", rule_evidence(o, rule));
    json_print_member(", ", "summary", rule_at(o, rule)->summary);
    json_print_member(", ", "verdict", verdicts[finding_verdict(result, rule)]);
    json_print_member(", ", "file", result->paths[rule].chars);
    printf(", \"confirmed\": %s, \"lines\": %u", result->confirmed.has[rule] ? "true" : "false",
           c->findings[rule].lines);
    print_json_rules("may_explain", o, other_symptoms(c, rule));
    json_print_member(", ", "trace", c->findings[rule].trace.chars);
    printf("}");
}

void findings_print_json(const device_result *results, size_t count) {
    printf("{\"interrupted\": %s, \"devices\": [", campaign_interrupted ? "true" : "false");
    for (size_t i = 0; i < count; i++) {
        const campaign *c = &results[i].campaign;
        json_print_member(i ? ",\n {" : "\n {", "name", c->subject.description->name);
        printf(", \"seconds\": %.1f, \"sequences\": %" PRIu64 ", \"operations\": %" PRIu64
               ", \"rules\": %u, \"rules_exercised\": %u, \"stopped_early\": %s",
               c->seconds, c->sequences, c->operations, c->subject.oracle->rule_count,
               count_exercised(c), c->gave_up ? "true" : "false");
        print_json_rules("not_exercised", c->subject.oracle, unexercised(c));
        print_json_rules("accepted_but_not_seen", c->subject.oracle,
                         accepted_but_unseen(&results[i]));
        printf(", \"findings\": [");
        int rules[RULE_LIMIT];
        size_t found = sort_findings(&results[i], rules);
        for (size_t k = 0; k < found; k++) {
            printf("%s", k ? "," : "");
            print_json_finding(&results[i], rules[k]);
        }
        printf("]}");
    }
    printf("]}\n");
}
