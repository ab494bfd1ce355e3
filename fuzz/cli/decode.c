#include "fuzz/cli/cli.h"
#include "fuzz/cli/installed_suite.h"
#include "fuzz/devices/machines.h"
#include "fuzz/devices/subjects.h"
#include "fuzz/rom/code.h"
#include "fuzz/rom/suite_rom.h"

#include <string.h>

enum { FLAG_JSON };

static const cli_flag flags[] = {
    {"json", NULL, "print the answers as JSON", 0},
};

typedef struct decoding {
    rom_code code;
    const subject *subject;
    const char *console;
    suite suite;
    bool same_suite;
    bool json;
} decoding;

/* One entry, in this release's terms. */
typedef struct answer {
    char id[32];
    int rule;                 /* or RULE_NONE if this release has no such rule */
    const suite_case *failed; /* or NULL */
    text statement;
    verdict verdict;
} answer;

static int rule_of(const oracle *o, const code_entry *entry) {
    for (int rule = 0; rule < (int)o->rule_count; rule++) {
        if (code_entry_is_for(entry, o->rules[rule].id)) {
            return rule;
        }
    }
    return RULE_NONE;
}

/* The line, if it is one that compares a value. */
static const char *comparison_at(const suite_case *c, uint32_t number) {
    const char *line = c->trace.chars;
    for (; number != 0 && *line != '\0'; number--) {
        line = strchr(line, '\n') + 1;
    }
    const char *recv = strstr(line, "recv ");
    size_t length = strcspn(line, "#\n");
    return memchr(line, '=', length) || (recv && recv < line + length) ? line : NULL;
}

/* A case is named only if no other could be meant. */
static void find_case(const decoding *d, const code_entry *entry, answer *a) {
    size_t found = 0;
    for (size_t i = 0; i < d->suite.count; i++) {
        const suite_case *c = &d->suite.cases[i];
        if (c->rule == a->rule && code_hash_of_case(c) == entry->case_hash &&
            comparison_at(c, entry->line)) {
            a->failed = found++ == 0 ? c : NULL;
        }
    }
    if (a->failed && d->same_suite) {
        const char *line = comparison_at(a->failed, entry->line);
        size_t length = strcspn(line, "#\n");
        while (line[length - 1] == ' ') {
            length--;
        }
        text_add(&a->statement, line, length);
    }
}

static answer answer_of(const decoding *d, const code_entry *entry) {
    const oracle *o = d->subject->oracle;
    answer a = {.rule = rule_of(o, entry)};
    char letter[2] = {(char)(entry->part != 0 ? 'a' + entry->part : 0), '\0'};
    const char *any_id = o->rules[0].id;
    snprintf(a.id, sizeof a.id, "%.*s%02u%s", (int)strcspn(any_id, "0123456789"), any_id,
             entry->number, letter);
    bool settled = a.rule != RULE_NONE && !rule_is_disputed(o, a.rule);
    a.verdict = entry->answer == ANSWER_AGREES    ? VERDICT_PASS
                : entry->answer == ANSWER_BLOCKED ? VERDICT_BLOCKED
                : settled                         ? VERDICT_BROKEN
                                                  : VERDICT_UNSETTLED;
    if (entry->answer == ANSWER_VALUE) {
        find_case(d, entry, &a);
    }
    return a;
}

static void print_json(const decoding *d, const code_entry *entry, const answer *a) {
    const char *before = entry == d->code.entries ? "\n  {" : ",\n  {";
    if (a->rule != RULE_NONE) {
        json_print_rule(before, d->subject->oracle, a->rule, a->verdict);
    } else {
        json_print_member(before, "rule", a->id);
        json_print_member(", ", "verdict", verdict_name(a->verdict));
    }
    if (a->failed) {
        json_print_member(", ", "case", a->failed->name.chars);
        json_print_member(", ", "sentence", a->failed->sentence.chars);
    }
    if (a->statement.length != 0) {
        json_print_member(", ", "statement", a->statement.chars);
    }
    if (entry->answer == ANSWER_VALUE) {
        print_result(", \"step\": %u, \"actual\": \"%X\"", entry->line, entry->value);
    }
    print_result("}");
}

static void print_text(const decoding *d, const code_entry *entry, const answer *a) {
    print_result("%-9s %-9s %s\n", a->id, verdict_name(a->verdict),
                 a->rule != RULE_NONE ? d->subject->oracle->rules[a->rule].summary
                                      : "(this release has no such rule)");
    if (a->failed) {
        print_result("  # %s: %s\n", a->failed->name.chars, a->failed->sentence.chars);
    }
    if (a->statement.length != 0) {
        print_result("  %s    # got %X\n", a->statement.chars, entry->value);
    } else if (entry->answer == ANSWER_VALUE) {
        print_result("  step %u got %X\n", entry->line, entry->value);
    }
}

static int print_answers(const decoding *d) {
    const char *device = d->subject->description->name;
    int status = EXIT_AGREES;
    if (d->json) {
        json_print_member("{", "device", device);
        json_print_member(", ", "console", d->console);
        print_result(", \"same_suite\": %s, \"rules\": [", json_truth(d->same_suite));
    } else {
        print_result(
            "%s on a %s\n%s", device, d->console,
            d->same_suite
                ? ""
                : "The ROM is from another release, whose cases and choices may differ.\n");
    }
    for (const code_entry *entry = d->code.entries; entry < d->code.entries + d->code.count;
         entry++) {
        answer a = answer_of(d, entry);
        (d->json ? print_json : print_text)(d, entry, &a);
        status = a.verdict == VERDICT_BROKEN ? EXIT_DIFFERS : status;
        text_free(&a.statement);
    }
    print_result("%s", d->json ? "]}\n" : "");
    return status;
}

static bool read_code(decoding *d, const cli_arguments *arguments) {
    text whole = {0};
    text error = {0};
    for (int i = 0; i < arguments->operand_count; i++) {
        text_append(&whole, "%s", arguments->operands[i]);
    }
    if (code_read(&d->code, text_string(&whole), &error)) {
        d->subject = d->code.device < DEVICE_COUNT ? &subjects[d->code.device] : NULL;
        const rom_machine *machine = d->subject ? rom_machine_of(d->subject->description) : NULL;
        d->console = machine ? machine->consoles[d->code.console] : NULL;
        text_append(&error, "it is for a machine that this ferry does not know");
    }
    if (!d->console) {
        cli_fail("cannot read the code: %s", error.chars);
    }
    text_free(&whole);
    text_free(&error);
    return d->console != NULL;
}

static int decode(const cli_arguments *arguments) {
    decoding d = {.json = arguments->flags[FLAG_JSON] != NULL};
    int status = EXIT_BAD_INPUT;
    if (read_code(&d, arguments) && load_installed_suite(&d.suite, d.subject)) {
        d.same_suite = code_hash_of_suite(&d.suite) == d.code.suite_hash;
        status = print_answers(&d);
    }
    suite_free(&d.suite);
    return status;
}

const cli_command decode_command = {
    .name = "decode",
    .operands = "CODE...",
    .min_operands = 1,
    .max_operands = -1,
    .summary = "Turn the code on a suite ROM's screen back into its answers",
    .details = "A code has each disputed rule that the ROM could test, and each broken one.",
    .flags = flags,
    .flag_count = FERRY_COUNT(flags),
    .run = decode,
};
