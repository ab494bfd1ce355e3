#include "fuzz/cli/accepted.h"

#include "fuzz/cli/cli.h"
#include "fuzz/targets/subjects.h"
#include "fuzz/trace/words.h"

#include <stdlib.h>

/* Whether the line names a rule of any device. */
static bool take_line(const char *cursor, const oracle *o, rule_flags *accepted) {
    word first = words_next(&cursor);
    word second = words_next(&cursor);
    word id = second.length != 0 ? second : first;
    bool known = first.length == 0;
    for (uint32_t i = 0; subject_at(i); i++) {
        const subject *candidate = subject_at(i);
        int rule = rule_find(candidate->oracle, id.chars, (size_t)id.length);
        if (rule != RULE_NONE &&
            (second.length == 0 || word_is(first, candidate->description->name))) {
            known = true;
            accepted->has[rule] |= candidate->oracle == o;
        }
    }
    return known && words_next(&cursor).length == 0;
}

bool accepted_read(const char *path, const oracle *o, rule_flags *accepted) {
    FILE *file = cli_open(path);
    if (!file) {
        return false;
    }
    line_source *source = allocate(sizeof *source);
    lines_open(source, file);
    const char *error = NULL;
    while (!error && lines_next(source)) {
        if (!take_line(source->line, o, accepted)) {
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
