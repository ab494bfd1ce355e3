#include "fuzz/cli/rom_assessment.h"

#include "ferry/ferry.h"
#include "fuzz/cli/installed_suite.h"
#include "fuzz/devices/machines.h"
#include "fuzz/devices/subjects.h"
#include "fuzz/rom/suite_rom.h"
#include "fuzz/system/files.h"

#include <stdlib.h>
#include <string.h>

#define FAIL(...) (text_append(error, __VA_ARGS__), false)

typedef struct reading {
    device_result *out;
    rom_run *run;
    const subject *own;
    const rom_machine *machine; /* NULL if this release has no ROM for that console */
    uint32_t console;
    size_t own_cases;         /* those of other releases follow them */
    int rules[ROM_MAX_RULES]; /* the number of each of the result's */
    const char *stranger;     /* a rule or a case that only one side has, or NULL */
} reading;

bool read_result_file(result_file *file, const char *path) {
    *file = (result_file){0};
    FILE *stream = cli_open(path);
    if (!stream) {
        return false;
    }
    text error = {0};
    bool can_rewind = stream != stdin && path_kind_of(path, NULL) == PATH_IS_FILE;
    bool good = result_file_read(file, stream, can_rewind, &error);
    if (!good) {
        cli_fail("%s: %s", cli_file_name(path), error.chars);
    } else if (file->runs > 1) {
        cli_fail("warning: %s has %u runs, and only the last is read", cli_file_name(path),
                 file->runs);
    }
    text_free(&error);
    cli_close(stream);
    return good;
}

static void find_console(reading *r) {
    const rom_machine *machine = rom_machine_of(r->own->description);
    for (uint32_t i = 0; machine && machine->consoles[i]; i++) {
        if (strcmp(machine->consoles[i], r->run->result.console) == 0) {
            r->machine = machine;
            r->console = i;
            r->run->suffix = machine->suffix;
        }
    }
}

/* A verdict shows whether its rule was disputed in the ROM's release, and no more than that. */
static void keep_evidence_of_its_time(oracle_rule *rule, verdict given) {
    if (given == VERDICT_UNSETTLED) {
        rule->evidence = EVIDENCE_DISPUTED;
    } else if (given == VERDICT_BROKEN && rule->evidence == EVIDENCE_DISPUTED) {
        rule->evidence = EVIDENCE_UNKNOWN;
    }
}

static bool number_rules(reading *r, text *error) {
    rom_run *run = r->run;
    const oracle *own = r->own->oracle;
    run->oracle = *own;
    run->oracle.rules = memcpy(run->rules, own->rules, own->rule_count * sizeof *own->rules);
    rule_flags given = {{false}};
    for (uint32_t i = 0; i < run->result.rule_count; i++) {
        const reported_rule *reported = &run->result.rules[i];
        int rule = rule_find(own, reported->id, strlen(reported->id));
        if (rule == RULE_NONE && run->oracle.rule_count == ORACLE_MAX_RULES) {
            return FAIL("it has more rules than this ferry has room for; use a later one");
        }
        if (rule == RULE_NONE) {
            rule = (int)run->oracle.rule_count++;
            run->rules[rule] = (oracle_rule){.id = reported->id,
                                             .evidence = EVIDENCE_UNKNOWN,
                                             .summary = "(this release has no such rule)"};
            r->stranger = reported->id;
        }
        if (rule < ORACLE_MAX_RULES) {
            keep_evidence_of_its_time(&run->rules[rule], reported->verdict);
        }
        r->rules[i] = rule;
        given.has[rule] = true;
        run->notes[rule] = reported->note.chars;
    }
    for (uint32_t rule = 0; rule < own->rule_count; rule++) {
        r->stranger = given.has[rule] ? r->stranger : own->rules[rule].id;
    }
    return true;
}

/* The suite has room for every case that it may lack. */
static size_t case_named(reading *r, const char *name, int rule) {
    suite *s = &r->out->suite;
    for (size_t i = 0; i < s->count; i++) {
        if (s->cases[i].rule == rule && strcmp(s->cases[i].name.chars, name) == 0) {
            return i;
        }
    }
    suite_case *added = &s->cases[s->count];
    *added = (suite_case){.rule = rule};
    text_append(&added->name, "%s", name);
    text_append(&added->sentence, "(this release has no such case)");
    r->stranger = name;
    return s->count++;
}

static bool take_cases(reading *r, text *error) {
    const rom_result *result = &r->run->result;
    suite *s = &r->out->suite;
    size_t most = s->count + result->case_count;
    s->cases = reallocate(s->cases, most * sizeof *s->cases);
    r->out->cases = allocate(most * sizeof *r->out->cases);
    for (size_t i = 0; i < result->case_count; i++) {
        const reported_case *c = &result->cases[i];
        int rule = r->rules[c->rule];
        size_t index = case_named(r, c->name, rule);
        case_result *played = &r->out->cases[index];
        if (played->outcome != CASE_NOT_RUN) {
            return FAIL("the result is damaged: it has %s twice", c->name);
        }
        played->outcome = c->outcome;
        played->rule = rule;
        played->line = c->line;
        played->round = c->round;
        /* Any place will do: it only tells a wrong value from other trouble. */
        played->place = strstr(c->remark, ": got ") != NULL;
        snprintf(played->remark, sizeof played->remark, c->round != 0 ? "%s, in round %u" : "%s",
                 c->remark, c->round);
        if (c->outcome == CASE_FAILED && !r->out->rules[rule].failed) {
            r->out->rules[rule].failed = &s->cases[index];
        }
    }
    return true;
}

/* Finding these takes as long as making the ROM, and a scoreboard needs them again and again. */
static const char *const *refusals_of(const reading *r) {
    static const char **known[DEVICE_COUNT][FERRY_COUNT(r->machine->consoles)];
    uint32_t device = device_index(r->own->description);
    const char ***refusals = &known[device][r->console];
    if (!*refusals) {
        suite own_suite = r->out->suite;
        own_suite.count = r->own_cases;
        suite_rom made;
        suite_rom_build(&made, &(suite_rom_plan){.subject = r->own,
                                                 .device_number = device,
                                                 .suite = &own_suite,
                                                 .machine = r->machine,
                                                 .console = r->console,
                                                 .release = FERRY_VERSION});
        *refusals = copy_of((const void *)made.refusals, r->own_cases * sizeof *made.refusals);
        suite_rom_free(&made);
    }
    return *refusals;
}

static void explain_missing_cases(reading *r) {
    const char *const *refusals = r->machine ? refusals_of(r) : NULL;
    for (size_t i = 0; i < r->own_cases; i++) {
        case_result *missing = &r->out->cases[i];
        if (missing->outcome != CASE_NOT_RUN) {
            continue;
        }
        const char *cause = refusals ? refusals[i] : NULL;
        missing->rule = r->out->suite.cases[i].rule;
        if (!cause && !r->run->same_suite) {
            cause = "the ROM is from another suite";
        } else if (!cause && r->out->rules[missing->rule].verdict == VERDICT_UNTESTED) {
            cause = "the ROM lists no case of this rule, as when it is made with --without";
        }
        missing->outcome = cause ? CASE_SKIPPED : CASE_NOT_RUN;
        r->run->cases_unlisted += !cause;
        snprintf(missing->remark, sizeof missing->remark, "%s",
                 cause ? cause : "the result does not list it");
    }
}

static void take_verdicts(reading *r) {
    const rom_result *result = &r->run->result;
    device_result *out = r->out;
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        out->rules[rule].listed = (uint32_t)rule < r->run->oracle.rule_count;
        out->rules[rule].verdict = VERDICT_UNTESTED;
    }
    for (size_t i = 0; i < out->suite.count; i++) {
        out->rules[out->suite.cases[i].rule].listed = true;
    }
    for (uint32_t i = 0; i < result->rule_count; i++) {
        const reported_rule *reported = &result->rules[i];
        rule_result *rule = &out->rules[r->rules[i]];
        rule->listed = true;
        rule->verdict = verdict_is_failure(reported->verdict) ? finding_verdict(out, r->rules[i])
                                                              : reported->verdict;
        for (uint32_t k = 0; k < reported->blocker_count; k++) {
            rule->blocked_by.has[r->rules[reported->blockers[k]]] = true;
        }
    }
}

/* A rule that blocks others and was not tested was left out, and is taken to be broken. */
static rule_flags rules_left_out(const device_result *out) {
    rule_flags blockers = {{false}};
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        rule_flags_add(&blockers, &out->rules[rule].blocked_by);
    }
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        blockers.has[rule] &= out->rules[rule].verdict == VERDICT_UNTESTED;
    }
    return blockers;
}

/* The ROM's reasoning ran on the emulator under test, and by its own release's `rests`. */
static void check_verdicts(reading *r) {
    const device_result *out = r->out;
    case_result *cases = copy_of(out->cases, out->suite.count * sizeof *cases);
    rule_result *rules = allocate(RULE_LIMIT * sizeof *rules);
    rule_flags left_out = rules_left_out(out);
    for (size_t i = 0; i < out->suite.count; i++) {
        if (cases[i].outcome == CASE_BLOCKED || left_out.has[cases[i].rule]) {
            cases[i].outcome = CASE_FAILED;
        } else if (strcmp(cases[i].remark, ROM_LEFTOVER_CAUSE) == 0) {
            cases[i].outcome = CASE_NOT_RUN;
        }
    }
    subject today = out->subject;
    today.oracle = r->own->oracle;
    verdicts_give(&out->suite, cases, &today, &out->accepted, rules);
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        const rule_result *given = &out->rules[rule];
        uint32_t named = rule_flags_count(&given->blocked_by);
        bool comparable =
            named != 0 && named < ROM_MOST_BLOCKERS && rule_flags_count(&left_out) == 0;
        bool other_blockers =
            comparable && memcmp(&given->blocked_by, &rules[rule].blocked_by, sizeof left_out) != 0;
        r->run->in_doubt.has[rule] =
            !left_out.has[rule] && (given->verdict != rules[rule].verdict || other_blockers);
    }
    free(cases);
    free(rules);
}

/* The case ran with the console's options, and its trace should say so. */
static void name_real_options(const reading *r, const suite_case *c, case_result *played) {
    ferry_plugin devices = {.devices = &r->own->description, .device_count = 1};
    trace_reader *reader = reader_open(NULL, "", &devices, NULL);
    text line = {0};
    statement s;
    reader_read_text(reader, c->trace.chars);
    if (reader_next(reader, &s) && !r->machine->fit(r->console, &reader->current)) {
        statement_print(&line, &reader->current, &s);
    }
    if (line.length < sizeof played->device_line) {
        memcpy(played->device_line, text_string(&line), line.length + 1);
    }
    text_free(&line);
    reader_close(reader);
}

static bool has_line(const suite_case *c, uint32_t number) {
    size_t count = 0;
    for (size_t i = 0; i < c->trace.length; i++) {
        count += c->trace.chars[i] == '\n';
    }
    return number < count;
}

static finding finding_of(const reading *r, int rule) {
    const suite_case *failed = r->out->rules[rule].failed;
    finding found = {.rule = rule, .lines = 1, .is_remark = true};
    if (!failed) {
        text_append(&found.trace, "# the result does not list the case that failed\n");
        return found;
    }
    case_result *played = &r->out->cases[failed - r->out->suite.cases];
    if (!r->run->same_suite || !has_line(failed, played->line)) {
        text_append(&found.trace, "# %s, step %u: %s\n", failed->name.chars, played->line,
                    played->remark);
        return found;
    }
    name_real_options(r, failed, played);
    return case_finding(failed, played);
}

static bool take_result(reading *r, text *error) {
    rom_run *run = r->run;
    r->own_cases = r->out->suite.count;
    find_console(r);
    bool same_hash = code_hash_of_suite(&r->out->suite) == run->result.suite_hash;
    if (!number_rules(r, error) || !take_cases(r, error)) {
        return false;
    }
    /* The hash is short, so another release's may be the same by chance. */
    if (same_hash && r->stranger && strcmp(run->result.release, FERRY_VERSION) == 0) {
        return FAIL("the result is damaged: it and its suite do not both have %s", r->stranger);
    }
    run->same_suite = same_hash && !r->stranger && r->machine;
    r->out->subject = *r->own;
    r->out->subject.oracle = &run->oracle;
    r->out->subject.foreign = r->own->description; /* it is not ferry's own that was judged */
    take_verdicts(r);
    explain_missing_cases(r);
    if (run->same_suite && run->cases_unlisted == 0) {
        check_verdicts(r);
    }
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        if (verdict_is_failure(r->out->rules[rule].verdict)) {
            r->out->findings[rule] = finding_of(r, rule);
        }
    }
    return true;
}

static bool find_device(reading *r, text *error) {
    r->own = subject_named(r->run->result.device);
    return r->own || FAIL("it is for %s, a device that this ferry lacks", r->run->result.device);
}

bool assess_rom_result(assessment *a, const result_file *file, const char *path,
                       const char *accept_path) {
    *a = (assessment){.devices = allocate(sizeof *a->devices), .count = 1};
    reading r = {.out = a->devices, .run = allocate(sizeof *r.run)};
    r.out->rom = r.run;
    text error = {0};
    rule_flags *accepted = accepted_read(accept_path);
    bool good = accepted && rom_result_read(&r.run->result, file, &error) &&
                find_device(&r, &error) && load_installed_suite(&r.out->suite, r.own);
    if (good) {
        r.out->accepted = accepted[device_index(r.own->description)];
        good = take_result(&r, &error);
    }
    if (error.length != 0) {
        cli_fail("%s: %s", cli_file_name(path), error.chars);
    }
    a->done = good;
    a->emulator = r.run->result.emulator;
    a->version = r.run->result.version;
    a->command = r.run->result.command;
    text_free(&error);
    free(accepted);
    return good;
}
