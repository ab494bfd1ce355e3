#include "fuzz/cli/accepted.h"

#include "fuzz/cli/cli.h"
#include "fuzz/devices/subjects.h"
#include "fuzz/trace/words.h"

#include <stdlib.h>

/* Whether the line names a rule of any device. */
static bool take_line(const char *cursor, rule_flags *accepted) {
    word first = words_next(&cursor);
    word second = words_next(&cursor);
    word id = second.length != 0 ? second : first;
    bool known = first.length == 0;
    for (uint32_t i = 0; i < DEVICE_COUNT; i++) {
        const subject *candidate = &subjects[i];
        int rule = rule_find(candidate->oracle, id.chars, (size_t)id.length);
        if (rule != RULE_NONE &&
            (second.length == 0 || word_is(first, candidate->description->name))) {
            known = true;
            accepted[i].has[rule] = true;
        }
    }
    return known && words_next(&cursor).length == 0;
}

static bool read_file(const char *path, rule_flags *accepted) {
    FILE *file = cli_open(path);
    if (!file) {
        return false;
    }
    line_source *source = allocate(sizeof *source);
    lines_open(source, file);
    const char *error = NULL;
    while (!error && lines_next(source)) {
        if (!take_line(source->line, accepted)) {
            error = "this is no rule: give one a line, as in 'IPC-16' or 'nds-ipc saved-state'";
        }
    }
    error = error ? error : source->error;
    if (error) {
        cli_fail_at(path, source->number, error);
    }
    free(source);
    cli_close(file);
    return !error;
}

rule_flags *accepted_read(const char *path) {
    rule_flags *accepted = allocate(DEVICE_COUNT * sizeof *accepted);
    if (path && !read_file(path, accepted)) {
        free(accepted);
        return NULL;
    }
    return accepted;
}
