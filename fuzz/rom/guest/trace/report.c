/* The program for a trace: it runs each case to its end, and lists the values by line. */
#include "fuzz/rom/guest/report.h"

#include "fuzz/rom/guest/interpreter.h"
#include "fuzz/rom/guest/print.h"
#include "fuzz/rom/guest/results.h"
#include "fuzz/rom/guest/screen.h"

#define RESULTS_VERSION 1

#ifndef LIST_SIZE /* a small machine's guests.txt sets it */
#define LIST_SIZE 0x4000
#endif

enum { LONGEST_LINE = 80, SUMMARY_SIZE = 5 * LONGEST_LINE };

typedef struct list {
    uint32_t length;
    char chars[LIST_SIZE];
} list;

/* Apart, so that values seen never crowd out wrong ones. */
static list problems, sightings;

static bool case_has_failed, case_lacks;

/* Starts a line of a list with "LINE: ". If the list is full, the line goes nowhere. */
static char *open_line(list *l) {
    static char nowhere[LONGEST_LINE];
    bool full = l->length + LONGEST_LINE > LIST_SIZE;
    guest_results.lines_unlisted += full;
    return print_count(full ? nowhere : l->chars + l->length, running_line, ": ");
}

static void close_line(list *l, char *at) {
    print(at, "\n");
    while (l->chars[l->length] != '\0') {
        l->length++;
    }
}

void report_progress(void) {
    guest_results.line = running_line;
    results_flush();
}

bool report_wrong(const rom_step *step, uint32_t value, bool is_first_of_its_step) {
    case_has_failed = true;
    if (is_first_of_its_step) {
        char *at = print_reading(open_line(&problems), step, value);
        at = print(at, step->use == USE_EQUAL ? ", not " : ", not other than ");
        close_line(&problems, print_expected(at, step));
    }
    return true;
}

void report_seen(const rom_step *step, uint32_t value) {
    close_line(&sightings, print_reading(open_line(&sightings), step, value));
}

void report_trouble(const char *words, uint32_t number, uint32_t width) {
    case_has_failed = true;
    close_line(&problems, print_hex(open_line(&problems), words, number, width));
}

void report_lack(const char *what) {
    case_lacks = true;
    close_line(&sightings, print(print(open_line(&sightings), "left out: "), what));
}

void report_leftover(const char *subject, const rom_step *read, uint32_t value) {
    guest_results.leftovers++;
    char *at = print(print(open_line(&problems), "left "), subject);
    at = print_hex(at, " ", value, read->width);
    close_line(&problems, print_hex(at, ", was ", read->value, read->width));
}

static void print_summary(char *at, const char *verdict) {
    at = print(print(print(print(at, text_at(guest_table.title)), "\n"), verdict), "\n");
    at = print_count(print(at, "cases: "), guest_results.cases_passed, " pass, ");
    at = print_count(at, guest_results.cases_failed, " fail, ");
    at = print_count(at, guest_results.cases_left_out, " left out\n");
    at = print_count(print(at, "values: "), guest_results.values_right, " right, ");
    at = print_count(at, guest_results.values_wrong, " wrong, ");
    print_count(at, guest_results.values_seen, " seen\n");
}

_Noreturn static void publish(uint32_t state, const char *verdict, ink colour) {
    char summary[SUMMARY_SIZE];
    char ending[LONGEST_LINE];
    print_summary(summary, verdict);
    print(ending, "");
    if (guest_results.lines_unlisted != 0) {
        print_count(print(ending, "unlisted: "), guest_results.lines_unlisted, "\n");
    }
    const passage body[] = {
        {problems.chars, INK_RED}, {sightings.chars, INK_YELLOW}, {ending, INK_WHITE}};
    results_add(summary);
    for (uint32_t i = 0; i < COUNT(body); i++) {
        results_add(body[i].chars);
    }

    /* The state changes last, so whoever waits for it finds the screen drawn too. */
    uint32_t top = screen_print(0, summary, colour) + 1;
    uint32_t pages = screen_show_page(top, body, COUNT(body), 0);
    guest_results.state = state;
    results_flush();
    machine_log(results_text());
    machine_log("end\n");
    for (uint32_t page = 0;;) {
        if (pages > 1) {
            machine_wait(SCREEN_PAGE_MILLISECONDS * machine_ticks_in_a_millisecond);
            page = page + 1 < pages ? page + 1 : 0;
            screen_show_page(top, body, COUNT(body), page);
        }
    }
}

void report_stop(const char *cause) {
    close_line(&problems, print(open_line(&problems), cause));
    publish(STATE_STOPPED, "STOPPED", INK_RED);
}

static void run_case(const rom_case *c) {
    char line[LONGEST_LINE];
    running_line = c->line;
    report_progress();
    print_count(print(line, "running line "), c->line, "\n");
    screen_print(1, line, INK_WHITE);
    machine_log(line);

    case_has_failed = case_lacks = false;
    const char *lack = machine_begin_case(c);
    if (lack) {
        report_lack(lack);
    } else {
        run_steps(c);
        running_line = c->line;
        report_progress();
        machine_end_case(c);
    }
    guest_results.cases_failed += case_has_failed;
    guest_results.cases_left_out += !case_has_failed && case_lacks;
    guest_results.cases_passed += !case_has_failed && !case_lacks;
}

void guest_run(void) {
    results_begin(RESULTS_VERSION);
    screen_print(0, text_at(guest_table.title), INK_WHITE);
    for (uint32_t i = 0; i < guest_table.case_count; i++) {
        run_case(case_at(i));
    }
    if (guest_results.cases_failed != 0) {
        publish(STATE_FINISHED, "FAIL", INK_RED);
    }
    if (guest_results.values_right == 0) {
        publish(STATE_FINISHED, "NOTHING COMPARED", INK_WHITE);
    }
    publish(STATE_FINISHED, "PASS", INK_GREEN);
}
