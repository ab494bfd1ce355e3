#include "fuzz/scoreboard/trace_report.h"

#include <string.h>

#define RUNNING "running line "

static const char *next_line(const char *line) {
    line += strcspn(line, "\n");
    return line + (*line != '\0');
}

bool is_trace_report(const result_file *file) {
    const char *title = file->content.chars;
    return file->form == FORM_TEXT
               ? starts_with(title, "ferry ") && starts_with(next_line(next_line(title)), "cases: ")
               : file->version == TRACE_RESULT_VERSION;
}

static void add_line(text *report, const char *line) {
    for (; *line != '\0' && *line != '\n'; line++) {
        text_add(report, *line >= ' ' && *line <= '~' ? line : "?", 1);
    }
    text_add(report, "\n", 1);
}

static bool line_has(const char *line, const char *words) {
    const char *found = strstr(line, words);
    return found && found < next_line(line);
}

static trace_ending ending_of(const result_file *file, const char *report, text *error) {
    const char *verdict = next_line(report);
    const char *cases = next_line(verdict);
    const char *values = next_line(cases);
    if (starts_with(verdict, "FAIL\n")) {
        return TRACE_FAILED;
    }
    if (starts_with(verdict, "PASS\n") && line_has(cases, ", 0 fail, ") &&
        line_has(values, " right, 0 wrong, ") && file->cases_failed == 0 && !file->stopped) {
        return TRACE_PASSED;
    }
    text_append(error, "%s",
                starts_with(verdict, "STOPPED\n") ? "the run stopped, so there is no verdict"
                : starts_with(verdict, "NOTHING COMPARED\n")
                    ? "nothing was compared, so there is no verdict"
                    : "the report is cut short or damaged");
    return TRACE_UNJUDGED;
}

trace_ending trace_report_read(const result_file *file, text *report, text *error) {
    const char *reached = NULL;
    for (const char *line = file->content.chars; *line != '\0'; line = next_line(line)) {
        if (starts_with(line, RUNNING)) {
            reached = line + strlen(RUNNING);
        } else if (!file->unfinished) {
            add_line(report, line);
        }
    }
    if (!file->unfinished) {
        return ending_of(file, text_string(report), error);
    }
    text_append(error, "the run had not finished, so there is no verdict");
    if (reached) {
        text_append(error, "; it had reached line %.*s of its trace", (int)strcspn(reached, "\n"),
                    reached);
    }
    return TRACE_UNJUDGED;
}
