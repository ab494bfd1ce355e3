#include "fuzz/cli/report.h"

#include "fuzz/cli/child.h"
#include "fuzz/cli/rom_assessment.h"
#include "fuzz/cli/sanitized.h"

#include <inttypes.h>

static void print_if_given(const char *key, const char *chars) {
    if (chars) {
        json_print_member(", ", key, chars);
    }
}

static void print_rules(const char *key, const oracle *o, rule_flags rules) {
    const char *separator = "";
    print_result(", \"%s\": [", key);
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        if (rules.has[rule]) {
            print_result("%s\"%s\"", separator, rule_at(o, rule)->id);
            separator = ", ";
        }
    }
    print_result("]");
}

static void print_trace_members(const device_result *result, int rule) {
    const finding_file *file = &result->files[rule];
    if (result->rules[rule].failed) {
        json_print_member(", ", "case", result->rules[rule].failed->name.chars);
    }
    json_print_member(", ", "file", text_string(&file->path));
    print_result(", \"confirmed\": %s, \"lines\": %u", json_truth(file->confirmed),
                 result->findings[rule].lines);
    json_print_member(", ", "trace", result->findings[rule].trace.chars);
}

static const char *outcome_name(const suite_case *c, const case_result *played, int rule) {
    switch (played->outcome) {
    case CASE_PASSED: return "pass";
    case CASE_FAILED: return c->rule == rule && played->rule != rule ? "blocked" : "fail";
    case CASE_BLOCKED: return "blocked";
    default: return "skipped";
    }
}

static void print_cases(const device_result *result, int rule) {
    const char *before = "\n    {";
    print_result(", \"cases\": [");
    for (size_t i = 0; i < result->suite.count; i++) {
        const suite_case *c = &result->suite.cases[i];
        const case_result *played = &result->cases[i];
        if (c->rule == rule || (played->outcome == CASE_FAILED && played->rule == rule)) {
            json_print_member(before, "name", c->name.chars);
            json_print_member(", ", "sentence", c->sentence.chars);
            print_result(", \"timed\": %s", json_truth(c->timed));
            json_print_member(", ", "result", outcome_name(c, played, rule));
            json_print_member(", ", "remark", played->remark);
            print_result("}");
            before = ",\n    {";
        }
    }
    print_result("]");
}

static void print_verdict(const char *before, const device_result *result, int rule) {
    const rule_result *r = &result->rules[rule];
    json_print_rule(before, result->subject.oracle, rule, r->verdict);
    print_rules("blocked_by", result->subject.oracle, r->blocked_by);
    print_result(", \"lacks\": [");
    const char *separator = "";
    for (size_t i = 0; i < result->suite.count; i++) {
        if (is_first_skip(result, i, rule)) {
            print_result("%s", separator);
            json_print_string(result->cases[i].remark);
            separator = ", ";
        }
    }
    print_result("]");
    if (verdict_is_failure(r->verdict)) {
        print_trace_members(result, rule);
    }
    print_if_given("note", result->rom ? result->rom->notes[rule] : NULL);
    print_cases(result, rule);
    print_result("}");
}

static void print_rom(const device_result *result) {
    const rom_run *run = result->rom;
    json_print_member(", \"rom\": {", "console", run->result.console);
    json_print_member(", ", "release", run->result.release);
    print_result(", \"same_suite\": %s, \"cases_unlisted\": %zu, \"leftovers\": %u",
                 json_truth(run->same_suite), run->cases_unlisted, run->result.leftovers);
    print_rules("in_doubt", result->subject.oracle, run->in_doubt);
    json_print_member(", ", "code", run->result.code);
    print_result("}");
}

static void print_suite(const device_result *result) {
    score total = suite_score(result);
    json_print_member("{", "name", result->subject.description->name);
    print_result(", \"values_compared\": %" PRIu64
                 ", \"settled_rules\": %u, \"settled_passed\": %u",
                 suite_values_compared(result), total.settled, total.passed);
    for (int v = 0; v < VERDICT_COUNT; v++) {
        print_result("%s\"%s\": %u", v ? ", " : ", \"verdicts\": {", verdict_name((verdict)v),
                     count_verdicts(result, (verdict)v));
    }
    print_result("}");
    print_rules("accepted_but_not_seen", result->subject.oracle, accepted_but_unseen(result));
    if (result->rom) {
        print_rom(result);
    }
    print_result(", \"rules\": [");
    const char *before = "\n  {";
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        if (result->rules[rule].listed) {
            print_verdict(before, result, rule);
            before = ",\n  {";
        }
    }
    print_result("]}");
}

static void print_search(const device_result *result) {
    const campaign *c = &result->campaign;
    const oracle *o = result->subject.oracle;
    rule_flags missed = unexercised(result);
    json_print_member("{", "name", result->subject.description->name);
    print_result(", \"seconds\": %.1f, \"sequences\": %" PRIu64 ", \"new_sequences\": %" PRIu64
                 ", \"inputs_passed_over\": %" PRIu64 ", \"operations\": %" PRIu64
                 ", \"values_compared\": %" PRIu64
                 ", \"rules\": %u, \"rules_exercised\": %u, \"stopped_early\": %s, \"untimed\": %s",
                 c->seconds, c->sequences, c->new_sequences, c->inputs_passed_over, c->operations,
                 c->values_compared, o->rule_count, o->rule_count - rule_flags_count(&missed),
                 json_truth(c->gave_up), json_truth(c->detours.untimed));
    print_result(", \"libfuzzer\": %s", json_truth(has_libfuzzer));
    print_rules("not_exercised", o, missed);
    print_rules("kept_clear_of", o, searched_around(result));
    print_rules("accepted_but_not_seen", o, accepted_but_unseen(result));
    print_result(", \"findings\": [");
    int rules[RULE_LIMIT];
    size_t found = sort_findings(result, rules);
    for (size_t k = 0; k < found; k++) {
        json_print_rule(k ? ",\n  {" : "\n  {", o, rules[k], finding_verdict(result, rules[k]));
        print_rules("may_explain", o, also_explained(result, rules[k]));
        print_result(", \"unshrunk\": %s", json_truth(result->findings[rules[k]].unshrunk));
        print_trace_members(result, rules[k]);
        print_result("}");
    }
    print_result("],\n \"suite\": ");
    print_suite(result);
    print_result("}");
}

static void print_devices(const assessment *a, void (*print_device)(const device_result *)) {
    print_result("{\"interrupted\": %s", json_truth(interrupted));
    print_if_given("emulator", a->emulator);
    print_if_given("version", a->version);
    print_if_given("command", a->command);
    print_result(", \"devices\": [");
    for (size_t i = 0; i < a->done; i++) {
        print_result("%s\n ", i ? "," : "");
        print_device(&a->devices[i]);
    }
    print_result("]}\n");
}

void report_test_json(const assessment *a) {
    print_devices(a, print_suite);
}

void report_fuzz_json(const assessment *a) {
    print_devices(a, print_search);
}
