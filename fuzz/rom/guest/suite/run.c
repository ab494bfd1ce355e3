/* The program for a rule suite: it runs each case to its first wrong value, and writes a line for
 * each case and each rule. */
#include "fuzz/rom/guest/interpreter.h"
#include "fuzz/rom/guest/print.h"
#include "fuzz/rom/guest/report.h"
#include "fuzz/rom/guest/results.h"
#include "fuzz/rom/guest/screen.h"
#include "fuzz/rom/guest/suite/code.h"
#include "fuzz/rom/guest/suite/pages.h"
#include "fuzz/rom/guest/suite/verdicts.h"

#define RESULTS_VERSION 2

enum { LONGEST_LINE = 256, MOST_LEFTOVERS = 16, MOST_BLOCKERS = 16 };
/* The room that a rule's line is sure to have. */
enum { RULE_LINE_SIZE = 32 };

static ending end;
static char line[LONGEST_LINE];

static struct leftover {
    uint32_t port;
    uint32_t address;
    uint32_t width;
    uint32_t bits;
} leftovers[MOST_LEFTOVERS];
static uint32_t leftover_count;

/* Ends `line`, and adds it if that leaves room for the code and so many rules. */
static bool add_line(char *at, uint32_t rules_to_come) {
    uint32_t size = (uint32_t)(print(at, "\n") - line);
    uint32_t kept =
        sizeof guest_results + LONGEST_LINE + CODE_SIZE + rules_to_come * RULE_LINE_SIZE;
    bool fits = guest_results.text_length + size + kept <= guest_table.results_room;
    if (fits) {
        results_add(line);
        machine_log(line);
    }
    return fits;
}

static void add_detail(char *at) {
    guest_results.lines_unlisted += !add_line(at, guest_table.rule_count);
}

static void end_as(outcome how, const rom_step *step, const char *words, uint32_t value,
                   uint32_t width) {
    end.outcome = how;
    end.step = step;
    end.words = words;
    end.value = value;
    end.width = width;
    end.line = running_line;
    end.round = running_round;
}

/* Whether an earlier case has spoilt all the bits that are wrong. */
static bool was_left_wrong(const rom_step *step, uint32_t value) {
    uint32_t wrong = step->use == USE_EQUAL ? (value ^ step->value) & step->mask : 0;
    for (const struct leftover *l = leftovers; l < leftovers + leftover_count; l++) {
        bool alike = l->address == step->address && l->width == step->width;
        bool overlaps = l->address < step->address + step->width / 8U &&
                        step->address < l->address + l->width / 8;
        if (step->action == ACTION_READ && l->port == step->port && overlaps &&
            (!alike || (wrong & ~l->bits) == 0)) {
            return true;
        }
    }
    return false;
}

void report_progress(void) {}

bool report_wrong(const rom_step *step, uint32_t value, bool is_first_of_its_step) {
    (void)is_first_of_its_step;
    if (was_left_wrong(step, value)) {
        report_lack(ROM_LEFTOVER_CAUSE);
        verdicts_withhold_pass(case_at(guest_results.line - 1)->rule, ROM_LEFTOVER_CAUSE);
    } else {
        end_as(CASE_FAILS, step, 0, value, step->width);
    }
    return false;
}

void report_seen(const rom_step *step, uint32_t value) {
    (void)step;
    (void)value;
}

void report_trouble(const char *words, uint32_t number, uint32_t width) {
    end_as(CASE_FAILS, 0, words, number, width);
}

void report_lack(const char *what) {
    end_as(CASE_IS_SKIPPED, 0, what, 0, 0);
}

void report_leftover(const char *subject, const rom_step *read, uint32_t value) {
    struct leftover *l = leftovers;
    while (l < leftovers + leftover_count &&
           (l->port != read->port || l->address != read->address)) {
        l++;
    }
    if (l < leftovers + MOST_LEFTOVERS) {
        leftover_count += l == leftovers + leftover_count;
        l->port = read->port;
        l->address = read->address;
        l->width = read->width;
        l->bits |= value ^ read->value;
    }
    guest_results.leftovers++;
    char *at = print_hex(print(print(line, "left "), subject), " ", value, read->width);
    add_detail(print_hex(at, " was ", read->value, read->width));
}

static char *print_case(char *at, const rom_case *c) {
    return print(print(print(at, text_at(rule_at(c->rule)->id)), "/"), text_at(c->name));
}

static void write_case(const rom_case *c) {
    static const char *const words[] = {" pass", " fail ", " blocked ", " skipped "};
    char *at = print(print_case(print(line, "case "), c), words[end.outcome]);
    if (end.outcome == CASE_IS_SKIPPED) {
        at = print(at, end.words);
    } else if (end.outcome != CASE_PASSES) {
        at = print_count(print_count(at, end.line, " "), end.round, " ");
        at = end.step ? print(print(at, text_at(end.step->subject)), ": got ")
                      : print(at, end.words);
        at = print_hex(at, "", end.value, end.width);
    }
    add_detail(at);
}

/* The name stays after the text until the case ends, so that a hang can be placed. */
static void announce(uint32_t index) {
    const rom_case *c = case_at(index);
    uint32_t length = guest_results.text_length;
    print(print_case(print(line, "running "), c), "\n");
    results_add(line);
    machine_log(line);
    guest_results.text_length = length;
    guest_results.line = index + 1;
    results_flush();
    /* Drawing is slow, so the screen has the rule alone. */
    print(print(line, "running "), text_at(rule_at(c->rule)->id));
    screen_print(2, line, INK_WHITE);
}

static void run_case(uint32_t index) {
    const rom_case *c = case_at(index);
    announce(index);
    const char *lack = machine_begin_case(c);
    end_as(lack ? CASE_IS_SKIPPED : CASE_PASSES, 0, lack, 0, 0);
    if (!lack) {
        run_steps(c);
    }
    verdicts_take(index, &end);
    outcome how = end.outcome;
    guest_results.cases_passed += how == CASE_PASSES;
    guest_results.cases_failed += how == CASE_FAILS || how == CASE_IS_BLOCKED;
    guest_results.cases_left_out += how == CASE_IS_SKIPPED;
    if (!lack) {
        machine_end_case(c);
    }
    write_case(c);
}

static void write_rule(uint32_t rule) {
    char *at = print(print(line, "rule "), text_at(rule_at(rule)->id));
    at = print(print(at, " "), verdict_names[verdict_of(rule)]);
    uint32_t to_come = guest_table.rule_count - 1 - rule;
    if (!add_line(print_blockers(at, rule, MOST_BLOCKERS), to_come)) {
        add_line(at, to_come);
    }
}

static void publish(uint32_t state) {
    guest_results.state = state;
    results_flush();
    machine_log("end\n");
}

void report_stop(const char *cause) {
    char *at = print_case(print(line, "stopped "), case_at(guest_results.line - 1));
    print(print(print(at, " "), cause), "\n");
    results_add(line);
    machine_log(line);
    screen_print(4, line, INK_RED);
    publish(STATE_STOPPED);
    for (;;) {
        machine_wait(machine_ticks_in_a_millisecond);
    }
}

void guest_run(void) {
    static char code[CODE_SIZE];
    results_begin(RESULTS_VERSION);
    screen_print(0, text_at(guest_table.title), INK_WHITE);
    add_detail(print(line, text_at(guest_table.heading)));
    for (uint32_t i = 0; i < guest_table.case_count; i++) {
        run_case(i);
    }
    for (uint32_t rule = 0; rule < guest_table.rule_count; rule++) {
        write_rule(rule);
    }
    uint32_t length = guest_results.text_length;
    code_print(code);
    print_count(print(line, "values "), guest_results.values_right + guest_results.values_wrong,
                "\ncode ");
    results_add(line);
    results_add(code);
    results_add("\n");
    machine_log(results_text() + length);
    /* The state changes last, so whoever waits for it finds the screen drawn too. */
    pages_show_first();
    publish(STATE_FINISHED);
    pages_browse(code);
}
