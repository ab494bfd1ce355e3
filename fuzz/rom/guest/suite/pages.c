#include "fuzz/rom/guest/suite/pages.h"

#include "fuzz/rom/guest/interpreter.h"
#include "fuzz/rom/guest/print.h"
#include "fuzz/rom/guest/screen.h"
#include "fuzz/rom/guest/suite/verdicts.h"

enum { GRID_TOP = 3, GRID_COLUMNS = 8, SUMMARY_ROWS = 4, FOOTER = SCREEN_ROWS - 1 };
/* A grid of few rules has a blank row after each of its own. */
enum { MOST_SPACED_RULES = 6 * GRID_COLUMNS };
enum { POLL_MILLISECONDS = 20, POLLS_BEFORE_REPEAT = 20, POLLS_BETWEEN_REPEATS = 4 };

typedef enum page { PAGE_GRID, PAGE_RULE, PAGE_CODE } page;

/* The marks tell the verdicts apart without their colours. */
static const ink inks[VERDICT_COUNT] = {INK_GREEN, INK_RED, INK_YELLOW, INK_BLUE, INK_WHITE};
static const char *const marks[VERDICT_COUNT] = {"+", "X", "?", "#", "."};

static page shown;
static uint32_t chosen;
static bool follows_keys;
static char line[2 * SCREEN_COLUMNS + 32];

static void blank_rows(uint32_t row, uint32_t end) {
    for (; row < end; row++) {
        screen_end_row(row, 0);
    }
}

/* Ends with a blank row, if there is anything to show. */
static uint32_t show_paragraph(uint32_t row, const char *chars, ink colour) {
    return *chars != '\0' ? screen_print(screen_print(row, chars, colour), "\n", colour) : row;
}

static void show_footer(uint32_t row) {
    blank_rows(row, FOOTER);
    char *at = shown == PAGE_GRID ? print(print(line, machine_open_key), ": open a rule   ") : line;
    at = print(print(at, machine_back_key), shown == PAGE_GRID ? ": the code" : ": the grid");
    print(at, shown == PAGE_RULE ? "   < >: other rules" : "");
    screen_print(FOOTER, line, INK_WHITE);
}

/* Returns the next column. */
static uint32_t show_cell(uint32_t row, uint32_t column, uint32_t rule) {
    const rom_rule *r = rule_at(rule);
    verdict given = verdict_of(rule);
    bool is_chosen = follows_keys && rule == chosen;
    char *at = print(print(line, is_chosen ? ">" : " "), marks[given]);
    at = print_count(print(at, r->number < 10 ? "0" : ""), r->number, " ");
    at[-1] = r->part != 0 ? (char)('a' + r->part) : ' ';
    return screen_put(row, column, line, inks[given], is_chosen);
}

/* Ends with a blank row. */
static uint32_t show_cells(uint32_t row) {
    for (uint32_t rule = 0, column = 0; rule < guest_table.rule_count;) {
        column = show_cell(row, column, rule++);
        bool is_last = rule == guest_table.rule_count;
        if (is_last || rule % GRID_COLUMNS == 0) {
            screen_end_row(row++, column);
            column = 0;
            if (is_last || guest_table.rule_count <= MOST_SPACED_RULES) {
                screen_end_row(row++, 0);
            }
        }
    }
    return row;
}

static void show_score(void) {
    uint32_t passed = 0;
    uint32_t tested = 0;
    for (uint32_t rule = 0; rule < guest_table.rule_count; rule++) {
        passed += !rule_at(rule)->disputed && verdict_of(rule) == PASS;
        tested += !rule_at(rule)->disputed && verdict_of(rule) != UNTESTED;
    }
    print_count(print_count(line, passed, " of "), tested, " settled rules pass");
    screen_print(1, line, tested == 0 ? INK_WHITE : passed == tested ? INK_GREEN : INK_RED);
}

static uint32_t show_legend(uint32_t row) {
    uint32_t column = 0;
    for (uint32_t given = 0; given < VERDICT_COUNT; given++) {
        uint32_t count = 0;
        for (uint32_t rule = 0; rule < guest_table.rule_count; rule++) {
            count += verdict_of(rule) == given;
        }
        if (given == BLOCKED) {
            screen_end_row(row++, column);
            column = 0;
        }
        char *at = print_count(print(print(line, marks[given]), " "), count, " ");
        print(print(at, given == UNTESTED ? "not testable here" : verdict_names[given]), "  ");
        column = screen_put(row, column, line, inks[given], false);
    }
    screen_end_row(row, column);
    screen_end_row(row + 1, 0);
    return row + 2;
}

static void show_grid(void) {
    screen_print(0, text_at(guest_table.title), INK_WHITE);
    show_score();
    screen_end_row(2, 0);
    uint32_t row = show_legend(show_cells(GRID_TOP));
    if (follows_keys && row + SUMMARY_ROWS <= FOOTER) {
        row = screen_print(row, text_at(rule_at(chosen)->summary), inks[verdict_of(chosen)]);
    }
    show_footer(row);
}

static uint32_t show_failure(uint32_t row, const rule_state *state, ink colour) {
    const ending *end = &state->failure;
    row = screen_print(row, text_at(state->failed->name), INK_WHITE);
    row = show_paragraph(row, text_at(state->failed->sentence), INK_WHITE);
    char *at = print_count(print(line, "step "), end->line, ": ");
    if (!end->step) {
        print_hex(at, end->words, end->value, end->width);
        return show_paragraph(row, line, colour);
    }
    print(at, text_at(end->step->subject));
    row = screen_print(row, line, colour);
    print_expected(print(line, end->step->use == USE_EQUAL ? "expected " : "expected other than "),
                   end->step);
    row = screen_print(row, line, colour);
    print_hex(line, "actual   ", end->value, end->width);
    return show_paragraph(row, line, colour);
}

static void show_rule(void) {
    const rom_rule *r = rule_at(chosen);
    const rule_state *state = &rule_states[chosen];
    verdict given = verdict_of(chosen);
    char *at = print(print(line, text_at(r->id)), r->disputed ? " (disputed): " : ": ");
    print(at, given == UNTESTED ? "not testable here" : verdict_names[given]);
    uint32_t row = show_paragraph(0, line, inks[given]);
    row = show_paragraph(row, text_at(r->summary), INK_WHITE);
    if (state->failed) {
        row = show_failure(row, state, inks[given]);
    }
    if (given == BLOCKED) {
        print_blockers(print(line, "blocked by"), chosen, 8);
    } else {
        at = print_count(print(line, "cases: "), state->passes, " pass, ");
        print_count(at, state->failures, " differ");
    }
    const char *lack = state->lack ? state->lack : text_at(r->lack);
    show_footer(screen_print(row, given == UNTESTED ? lack : line, INK_WHITE));
}

static void show_code(const char *code) {
    uint32_t row = show_paragraph(0, text_at(guest_table.title), INK_WHITE);
    row = show_paragraph(
        row, "On a real console, please send a photo of this page. 'ferry decode' reads it.",
        INK_WHITE);
    show_footer(screen_print(row, code, INK_YELLOW));
}

void pages_show_first(void) {
    show_grid();
}

/* The grid, each rule that differs, and the code. */
static void turn_page(void) {
    if (shown == PAGE_CODE) {
        shown = PAGE_GRID;
        chosen = 0;
        return;
    }
    uint32_t next = shown == PAGE_RULE ? chosen + 1 : 0;
    while (next < guest_table.rule_count && !rule_states[next].failed) {
        next++;
    }
    shown = next < guest_table.rule_count ? PAGE_RULE : PAGE_CODE;
    chosen = shown == PAGE_RULE ? next : 0;
}

static void follow(uint32_t keys) {
    uint32_t stride = shown == PAGE_GRID && keys & (KEY_UP | KEY_DOWN) ? GRID_COLUMNS : 1;
    if (keys & KEY_BACK) {
        shown = shown == PAGE_GRID ? PAGE_CODE : PAGE_GRID;
    } else if (keys & KEY_OPEN) {
        shown = shown == PAGE_GRID ? PAGE_RULE : PAGE_GRID;
    } else if (keys & (KEY_LEFT | KEY_UP)) {
        chosen -= chosen >= stride ? stride : 0;
    } else {
        chosen += chosen + stride < guest_table.rule_count ? stride : 0;
    }
}

/* Those that have just been pressed, or 0 when it is time to turn the page. An arrow repeats. */
static uint32_t next_keys(void) {
    static uint32_t held =
        UINT32_MAX; /* a key that is down from the start, or stuck, is no press */
    static uint32_t polls_to_repeat;
    for (uint32_t polls = 0; follows_keys || polls < SCREEN_PAGE_MILLISECONDS / POLL_MILLISECONDS;
         polls++) {
        machine_wait(POLL_MILLISECONDS * machine_ticks_in_a_millisecond);
        uint32_t before = held;
        held = machine_keys();
        uint32_t arrows = held & ~(uint32_t)(KEY_OPEN | KEY_BACK);
        if (held & ~before) {
            polls_to_repeat = POLLS_BEFORE_REPEAT;
            return held & ~before;
        }
        if (follows_keys && arrows != 0 && --polls_to_repeat == 0) {
            polls_to_repeat = POLLS_BETWEEN_REPEATS;
            return arrows;
        }
    }
    return 0;
}

void pages_browse(const char *code) {
    for (;;) {
        uint32_t keys = next_keys();
        follows_keys |= keys != 0;
        if (keys != 0) {
            follow(keys);
        } else {
            turn_page();
        }
        if (shown == PAGE_GRID) {
            show_grid();
        } else if (shown == PAGE_RULE) {
            show_rule();
        } else {
            show_code(code);
        }
    }
}
