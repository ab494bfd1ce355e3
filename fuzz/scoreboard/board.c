#include "fuzz/scoreboard/board.h"

#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

enum { MOST_RULES = 1024, MOST_COLUMNS = 256, MOST_SECTIONS = 256 };

/* After a problem, reading goes on with empty values, and the first one is reported. */
typedef struct intake {
    text *error;
    bool good;
    const char *rule; /* that is being read, or NULL */
} intake;

static void refuse(intake *in, const char *key, const char *problem) {
    if (in->good) {
        text_append(in->error, "it is not the JSON of ferry test, fuzz or result: %s%s\"%s\" %s",
                    in->rule ? in->rule : "", in->rule ? "'s " : "", key, problem);
    }
    in->good = false;
}

typedef enum need { MAY_LACK, MUST_HAVE } need;

static const json_value *member(intake *in, const json_value *object, const char *key,
                                json_kind kind, need needed) {
    const json_value *found = json_member(object, key);
    if (found && (found->kind == kind || (kind == JSON_TRUE && found->kind == JSON_FALSE))) {
        return found;
    }
    if (found || needed == MUST_HAVE) {
        refuse(in, key, found ? "has the wrong type" : "is missing");
    }
    return NULL;
}

static const char *string_in(intake *in, const json_value *object, const char *key, need needed) {
    const json_value *found = member(in, object, key, JSON_STRING, needed);
    if (found && needed == MUST_HAVE && found->string[0] == '\0') {
        refuse(in, key, "is empty");
    }
    return found ? found->string : "";
}

static bool is_true(intake *in, const json_value *object, const char *key, bool otherwise) {
    const json_value *found = member(in, object, key, JSON_TRUE, MAY_LACK);
    return found ? found->kind == JSON_TRUE : otherwise;
}

/* The first value of an array that holds only this kind, or NULL. */
static const json_value *list_in(intake *in, const json_value *object, const char *key,
                                 json_kind kind, need needed) {
    const json_value *array = member(in, object, key, JSON_ARRAY, needed);
    const json_value *first = array ? array->first : NULL;
    for (const json_value *value = first; value; value = value->next) {
        if (value->kind != kind) {
            refuse(in, key, "holds a value of the wrong type");
            return NULL;
        }
    }
    return first;
}

static verdict verdict_in(intake *in, const json_value *rule) {
    verdict given = verdict_named(string_in(in, rule, "verdict", MUST_HAVE));
    if (given == VERDICT_COUNT) {
        refuse(in, "verdict", "is none that this ferry knows");
    }
    return given == VERDICT_COUNT ? VERDICT_UNTESTED : given;
}

static void count_cases(intake *in, const json_value *rule, board_cell *cell) {
    for (const json_value *c = list_in(in, rule, "cases", JSON_OBJECT, MAY_LACK); c; c = c->next) {
        const char *result = string_in(in, c, "result", MUST_HAVE);
        cell->cases++;
        cell->passed += strcmp(result, "pass") == 0;
        cell->skipped += strcmp(result, "skipped") == 0;
        cell->failed += strcmp(result, "fail") == 0;
        if (strcmp(string_in(in, c, "name", MUST_HAVE), cell->failed_case) == 0) {
            cell->sentence = string_in(in, c, "sentence", MAY_LACK);
        }
    }
    if (cell->failed != 0 && cell->verdict == VERDICT_PASS) {
        refuse(in, "verdict", "is a pass, though a case fails");
    }
}

static board_cell cell_from(intake *in, const json_value *rule) {
    board_cell cell = {.sentence = ""};
    in->rule = NULL;
    in->rule = cell.rule = string_in(in, rule, "rule", MUST_HAVE);
    cell.verdict = verdict_in(in, rule);
    cell.evidence = string_in(in, rule, "evidence", MUST_HAVE);
    cell.summary = string_in(in, rule, "summary", MAY_LACK);
    cell.failed_case = string_in(in, rule, "case", MAY_LACK);
    cell.trace = string_in(in, rule, "trace", MAY_LACK);
    cell.note = string_in(in, rule, "note", MAY_LACK);
    cell.is_unconfirmed = !is_true(in, rule, "confirmed", true);
    cell.is_unshrunk = is_true(in, rule, "unshrunk", false);
    cell.blocked_by = list_in(in, rule, "blocked_by", JSON_STRING, MAY_LACK);
    cell.lacks = list_in(in, rule, "lacks", JSON_STRING, MAY_LACK);
    count_cases(in, rule, &cell);
    in->rule = NULL;
    return cell;
}

static size_t index_of(const board_cell *cells, size_t count, const char *rule) {
    size_t index = 0;
    while (index < count && strcmp(cells[index].rule, rule) != 0) {
        index++;
    }
    return index;
}

const board_cell *board_cell_of(const board_column *column, const char *rule) {
    size_t index = index_of(column->cells, column->cell_count, rule);
    return index < column->cell_count ? &column->cells[index] : NULL;
}

static void append_cell(intake *in, board_cell **cells, size_t *count, board_cell cell) {
    if (*count == MOST_RULES) {
        refuse(in, "rules", "has too many");
        return;
    }
    *cells = reallocate(*cells, (*count + 1) * sizeof cell);
    (*cells)[(*count)++] = cell;
}

static void take_rules(intake *in, const json_value *judged, board_column *column) {
    const json_value *rule = list_in(in, judged, "rules", JSON_OBJECT, MUST_HAVE);
    if (!rule) {
        refuse(in, "rules", "is empty");
    }
    for (; rule && in->good; rule = rule->next) {
        board_cell cell = cell_from(in, rule);
        if (board_cell_of(column, cell.rule)) {
            refuse(in, cell.rule, "has two verdicts");
        }
        append_cell(in, &column->cells, &column->cell_count, cell);
    }
}

/* What the fuzzer finds outweighs a pass in the suite. */
static void take_findings(intake *in, const json_value *device, board_column *column) {
    const json_value *found = list_in(in, device, "findings", JSON_OBJECT, MUST_HAVE);
    for (; found && in->good; found = found->next) {
        board_cell cell = cell_from(in, found);
        cell.is_from_search = true;
        size_t index = index_of(column->cells, column->cell_count, cell.rule);
        if (!verdict_is_failure(cell.verdict)) {
            refuse(in, "findings", "holds a rule that does not fail");
        } else if (index == column->cell_count) {
            append_cell(in, &column->cells, &column->cell_count, cell);
        } else if (!verdict_is_failure(column->cells[index].verdict)) {
            column->cells[index] = cell;
        }
    }
}

static void take_rom(intake *in, const json_value *rom, board_column *column) {
    column->route = ROUTE_ROM;
    column->console = string_in(in, rom, "console", MUST_HAVE);
    column->release = string_in(in, rom, "release", MUST_HAVE);
    column->is_of_another_suite = !is_true(in, rom, "same_suite", false);
    const json_value *doubted = list_in(in, rom, "in_doubt", JSON_STRING, MAY_LACK);
    for (; doubted; doubted = doubted->next) {
        size_t index = index_of(column->cells, column->cell_count, doubted->string);
        if (index < column->cell_count) {
            column->cells[index].is_in_doubt = true;
        }
    }
    for (size_t i = 0; i < column->cell_count; i++) {
        column->cells[i].is_unconfirmed = false; /* nothing has tried */
    }
}

static bool is_unknown(const board_cell *cell) {
    return strcmp(cell->evidence, "unknown") == 0;
}

static void count_verdicts_in(board_column *column) {
    for (size_t i = 0; i < column->cell_count; i++) {
        const board_cell *cell = &column->cells[i];
        column->verdicts[cell->verdict]++;
        column->settled[cell->verdict] += is_unknown(cell)
                                              ? verdict_is_failure(cell->verdict)
                                              : strcmp(cell->evidence, "disputed") != 0;
    }
}

uint32_t board_total(const uint32_t *counts) {
    uint32_t total = 0;
    for (int v = 0; v < VERDICT_COUNT; v++) {
        total += counts[v];
    }
    return total;
}

/* By number, so that CARD-100 follows CARD-99. The interface's rules have none, and go last. */
static int compare_rows(const void *left_cell, const void *right_cell) {
    const char *left = ((const board_cell *)left_cell)->rule;
    const char *right = ((const board_cell *)right_cell)->rule;
    size_t left_digits = strspn(left + strcspn(left, DIGITS), DIGITS) - 1;
    size_t right_digits = strspn(right + strcspn(right, DIGITS), DIGITS) - 1;
    return left_digits < right_digits ? -1 : left_digits > right_digits ? 1 : strcmp(left, right);
}

static void add_rows(intake *in, board_section *section, const board_column *column) {
    for (size_t i = 0; i < column->cell_count; i++) {
        size_t index = index_of(section->rows, section->row_count, column->cells[i].rule);
        if (index == section->row_count) {
            append_cell(in, &section->rows, &section->row_count, column->cells[i]);
        } else if (is_unknown(&section->rows[index])) {
            section->rows[index] = column->cells[i];
        }
    }
    if (section->row_count != 0) {
        qsort(section->rows, section->row_count, sizeof *section->rows, compare_rows);
    }
}

static void append_to_anchor(text *anchor, const char *chars) {
    for (; *chars != '\0' && anchor->length < 64; chars++) {
        char lower = (char)(*chars | 0x20);
        if ((lower >= 'a' && lower <= 'z') || (*chars >= '0' && *chars <= '9')) {
            text_add(anchor, &lower, 1);
        } else if (anchor->length != 0 && anchor->chars[anchor->length - 1] != '-') {
            text_add(anchor, "-", 1);
        }
    }
}

static bool has_anchor(const board_section *section, const char *anchor) {
    for (size_t i = 0; i < section->column_count; i++) {
        if (strcmp(section->columns[i].anchor.chars, anchor) == 0) {
            return true;
        }
    }
    return false;
}

/* It comes from the names, so that a link outlasts the making of a new page. */
static void give_anchor(const board_section *section, board_column *column) {
    static const char *const routes[] = {" test", " fuzz", " "};
    text_add(&column->anchor, "", 0);
    append_to_anchor(&column->anchor, column->emulator);
    append_to_anchor(&column->anchor, routes[column->route]);
    append_to_anchor(&column->anchor, column->console);
    size_t length = column->anchor.length;
    for (int number = 2; has_anchor(section, column->anchor.chars); number++) {
        text_cut(&column->anchor, length);
        text_append(&column->anchor, "-%d", number);
    }
}

static void add_column(board_section *section, board_column column) {
    size_t place = section->column_count;
    for (size_t i = 0; i < section->column_count; i++) {
        board_column *other = &section->columns[i];
        if (strcmp(other->emulator, column.emulator) != 0) {
            continue;
        }
        place = i + 1;
        if (other->route == column.route && strcmp(other->console, column.console) == 0 &&
            strcmp(other->version, column.version) == 0) {
            other->has_twin = column.has_twin = true;
        }
    }
    give_anchor(section, &column);
    section->columns = reallocate(section->columns, (section->column_count + 1) * sizeof column);
    memmove(&section->columns[place + 1], &section->columns[place],
            (section->column_count++ - place) * sizeof column);
    section->columns[place] = column;
}

static board_section *section_of(board *b, const char *device) {
    for (size_t i = 0; i < b->section_count; i++) {
        if (strcmp(b->sections[i].device, device) == 0) {
            return &b->sections[i];
        }
    }
    b->sections = reallocate(b->sections, (b->section_count + 1) * sizeof *b->sections);
    b->sections[b->section_count] = (board_section){.device = device};
    return &b->sections[b->section_count++];
}

static void take_device(intake *in, board *b, const json_value *device, board_column column) {
    board_section *section = section_of(b, string_in(in, device, "name", MUST_HAVE));
    const json_value *judged = member(in, device, "suite", JSON_OBJECT, MAY_LACK);
    const json_value *rom = member(in, device, "rom", JSON_OBJECT, MAY_LACK);
    take_rules(in, judged ? judged : device, &column);
    if (judged) {
        column.route = ROUTE_FUZZ;
        take_findings(in, device, &column);
    } else if (rom) {
        take_rom(in, rom, &column);
    }
    if (in->good && (section->column_count == MOST_COLUMNS || b->section_count > MOST_SECTIONS)) {
        text_append(in->error, "a page has room for %d devices, with %d results each",
                    MOST_SECTIONS, MOST_COLUMNS);
        in->good = false;
    }
    count_verdicts_in(&column);
    add_rows(in, section, &column);
    add_column(section, column);
}

bool board_add(board *b, const char *json, const char *file_name, text *error) {
    json_value *document = json_read(json, error);
    if (!document) {
        return false;
    }
    document->key = copy_of(file_name, strlen(file_name) + 1);
    document->next = b->documents;
    b->documents = document;
    intake in = {.error = error, .good = true};
    board_column column = {.file = document->key, .console = "", .release = ""};
    column.emulator = string_in(&in, document, "emulator", MAY_LACK);
    column.emulator = column.emulator[0] != '\0' ? column.emulator : column.file;
    column.version = string_in(&in, document, "version", MAY_LACK);
    column.command = string_in(&in, document, "command", MAY_LACK);
    column.was_interrupted = is_true(&in, document, "interrupted", false);
    const json_value *device = list_in(&in, document, "devices", JSON_OBJECT, MUST_HAVE);
    if (!device) {
        refuse(&in, "devices", "is empty");
    }
    for (; device && in.good; device = device->next) {
        take_device(&in, b, device, column);
    }
    return in.good;
}

void board_free(board *b) {
    for (size_t i = 0; i < b->section_count; i++) {
        board_section *section = &b->sections[i];
        for (size_t k = 0; k < section->column_count; k++) {
            free(section->columns[k].cells);
            text_free(&section->columns[k].anchor);
        }
        free(section->columns);
        free(section->rows);
    }
    free(b->sections);
    json_free(b->documents);
}
