#include "fuzz/rom/guest/report.h"

#include "fuzz/rom/guest/print.h"
#include "fuzz/rom/guest/screen.h"

#define RESULTS_VERSION 1

enum { STATE_RUNNING = 1, STATE_FINISHED, STATE_STOPPED };
enum { LONGEST_LINE = 80, LIST_SIZE = 0x4000, SUMMARY_SIZE = 5 * LONGEST_LINE };

typedef struct result_block {
    char magic[16];
    uint32_t version;
    uint32_t state;
    uint32_t line;
    uint32_t cases_passed;
    uint32_t cases_failed;
    uint32_t cases_left_out;
    uint32_t values_right;
    uint32_t values_wrong;
    uint32_t values_seen;
    uint32_t leftovers;
    uint32_t lines_unlisted;
    uint32_t text_length;
} result_block;

/* The text follows it. */
extern volatile result_block guest_results;

typedef struct list {
    uint32_t length;
    char chars[LIST_SIZE];
} list;

/* Apart, so that values seen never crowd out wrong ones. */
static list problems, sightings;

/* Starts a line of a list with "LINE: ". If the list is full, the line goes nowhere. */
static char *open_line(list *l) {
    static char nowhere[LONGEST_LINE];
    bool full = l->length + LONGEST_LINE > LIST_SIZE;
    guest_results.lines_unlisted += full;
    return print_count(full ? nowhere : l->chars + l->length, guest_results.line, ": ");
}

static void close_line(list *l, char *at) {
    print(at, "\n");
    while (l->chars[l->length] != '\0') {
        l->length++;
    }
}

static char *print_value(char *at, const char *subject, uint32_t value, uint32_t width) {
    return print_hex(print(at, subject), " ", value, width);
}

void report_begin(void) {
    volatile uint32_t *words = (volatile uint32_t *)&guest_results;
    for (uint32_t i = 0; i <= sizeof guest_results / 4; i++) {
        words[i] = 0;
    }
    guest_results.version = RESULTS_VERSION;
    guest_results.state = STATE_RUNNING;
    guest_results.cases_left_out = guest_table.cases_left_out;
    /* Kept in upper case, so that a search of memory finds the block and not the program. */
    for (uint32_t i = 0; i < sizeof guest_results.magic; i++) {
        guest_results.magic[i] = (char)("FERRY-ROM-RESULT"[i] | 0x20);
    }
    screen_print(0, guest_table.title, INK_WHITE);
    char line[LONGEST_LINE];
    print_count(print(line, "version "), RESULTS_VERSION, "\n");
    machine_log(line);
}

void report_progress(const rom_step *step) {
    guest_results.line = step->line;
    machine_flush(&guest_results, sizeof guest_results);
    if (step->action == ACTION_CASE) {
        char line[LONGEST_LINE];
        print_count(print(line, "running line "), step->line, "\n");
        screen_print(1, line, INK_WHITE);
        machine_log(line);
    }
}

void report_right(void) {
    guest_results.values_right++;
}

void report_wrong(const rom_step *step, uint32_t value, bool step_is_listed) {
    guest_results.values_wrong++;
    if (step_is_listed) {
        return;
    }
    char *at = print_value(open_line(&problems), step->subject, value, step->width);
    at = print_hex(at, ", not ", step->value, step->width);
    if (step->mask != UINT32_MAX >> (32 - step->width)) {
        at = print_hex(at, "/", step->mask, step->width);
    }
    close_line(&problems, at);
}

void report_seen(const rom_step *step, uint32_t value) {
    guest_results.values_seen++;
    close_line(&sightings, print_value(open_line(&sightings), step->subject, value, step->width));
}

void report_stray_burst(uint32_t address) {
    close_line(&problems, print_hex(open_line(&problems), "gave up a burst to ", address, 32));
}

void report_case(const rom_step *heading, bool passed) {
    guest_results.line = heading->line;
    guest_results.cases_passed += passed;
    guest_results.cases_failed += !passed;
}

void report_leftover(const char *subject, uint32_t width, uint32_t value, uint32_t wanted) {
    guest_results.leftovers++;
    char *at = print_value(print(open_line(&problems), "left "), subject, value, width);
    close_line(&problems, print_hex(at, ", was ", wanted, width));
}

static void print_summary(char *at, const char *verdict) {
    at = print(print(print(print(at, guest_table.title), "\n"), verdict), "\n");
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

    char *text = (char *)(&guest_results + 1);
    char *at = print(text, summary);
    for (uint32_t i = 0; i < COUNT(body); i++) {
        at = print(at, body[i].chars);
    }
    guest_results.text_length = (uint32_t)(at - text);
    machine_flush(text, guest_results.text_length + 1);

    /* The state changes last, so whoever waits for it finds the screen drawn too. */
    uint32_t top = screen_print(0, summary, colour) + 1;
    uint32_t pages = screen_show_page(top, body, COUNT(body), 0);
    guest_results.state = state;
    machine_flush(&guest_results, sizeof guest_results);
    machine_log(text);
    machine_log("end\n");
    for (uint32_t page = 0;;) {
        if (pages > 1) {
            machine_wait(SCREEN_PAGE_SECONDS * machine_ticks_in_a_second);
            page = page + 1 < pages ? page + 1 : 0;
            screen_show_page(top, body, COUNT(body), page);
        }
    }
}

void report_finish(void) {
    if (guest_results.cases_failed != 0) {
        publish(STATE_FINISHED, "FAIL", INK_RED);
    }
    if (guest_results.values_right == 0) {
        publish(STATE_FINISHED, "NOTHING COMPARED", INK_WHITE);
    }
    publish(STATE_FINISHED, "PASS", INK_GREEN);
}

void report_stop(const char *cause) {
    close_line(&problems, print(open_line(&problems), cause));
    publish(STATE_STOPPED, "STOPPED", INK_RED);
}
