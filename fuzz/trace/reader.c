#include "fuzz/trace/parse.h"

#include <stdlib.h>
#include <string.h>

trace_reader *reader_open(FILE *file, const char *path, const ferry_plugin *devices,
                          const ferry_plugin *more_devices) {
    trace_reader *reader = allocate(sizeof *reader);
    reader->devices = devices;
    reader->more_devices = more_devices;
    const char *slash = strrchr(path, '/');
    text_append(&reader->folder, "%.*s", slash ? (int)(slash - path + 1) : 0, path);
    if (file) {
        lines_open(&reader->source, file);
    }
    return reader;
}

void reader_close(trace_reader *reader) {
    for (size_t i = 0; i < TRACE_MAX_OPTIONS; i++) {
        text_free(&reader->paths[i]);
    }
    text_free(&reader->folder);
    text_free(&reader->error);
    free(reader);
}

bool parse_hex(trace_reader *reader, word w, const char *what, uint32_t min, uint32_t max,
               uint32_t *number) {
    uint64_t wide = 0;
    if (w.length == 0) {
        return PARSE_FAIL(reader, "the %s is missing", what);
    }
    if (!word_number(word_without_hex_prefix(w), 16, &wide)) {
        return PARSE_FAIL(reader, "the %s '%.*s' is not a hexadecimal number", what, w.length,
                          w.chars);
    }
    if (wide < min || wide > max) {
        return PARSE_FAIL(reader,
                          "the %s '%.*s' is out of range: it takes %X to %X, in hexadecimal", what,
                          w.length, w.chars, min, max);
    }
    *number = (uint32_t)wide;
    return true;
}

bool parse_name(trace_reader *reader, word w, name_list names, const char *owner, const char *what,
                uint32_t *index) {
    int found = names_find_word(names, w);
    if (found >= 0) {
        *index = (uint32_t)found;
        return true;
    }
    if (w.length == 0) {
        text_append(&reader->error, "the %s is missing; %s has: ", what, owner);
    } else {
        text_append(&reader->error, "unknown %s '%.*s'; %s has: ", what, w.length, w.chars, owner);
    }
    names_print(&reader->error, names);
    return false;
}

static bool parse_line(trace_reader *reader, word first, statement *s) {
    *s = (statement){.kind = STATEMENT_DEVICE, .times = 1, .values = reader->values};
    if (word_is(first, "device")) {
        return parse_case(reader);
    }
    if (!reader->current.device) {
        return PARSE_FAIL(reader, "'%.*s' comes before any case; start one with 'device NAME'",
                          first.length, first.chars);
    }
    if (!parse_statement(reader, first, s)) {
        return false;
    }
    word extra = words_next(&reader->cursor);
    return extra.length == 0 ||
           PARSE_FAIL(reader, "unexpected '%.*s' after the statement", extra.length, extra.chars);
}

bool reader_take(trace_reader *reader, const char *line, statement *s) {
    text_cut(&reader->error, 0);
    reader->cursor = line;
    return parse_line(reader, words_next(&reader->cursor), s);
}

bool reader_next(trace_reader *reader, statement *s) {
    while (lines_next(&reader->source)) {
        reader->cursor = reader->source.line;
        word first = words_next(&reader->cursor);
        if (first.length != 0) {
            return parse_line(reader, first, s);
        }
    }
    if (reader->source.error) {
        return PARSE_FAIL(reader, "%s", reader->source.error);
    }
    if (!reader->current.device) {
        reader->source.number = 1;
        return PARSE_FAIL(reader, "there is no case in this file; start one with 'device NAME'");
    }
    return false;
}
