#include "fuzz/system/files.h"
#include "fuzz/trace/parse.h"

#include <stdlib.h>
#include <string.h>

trace_reader *reader_open(FILE *file, const char *path, const ferry_plugin *devices,
                          const ferry_plugin *more_devices) {
    trace_reader *reader = allocate(sizeof *reader);
    reader->devices = devices;
    reader->more_devices = more_devices;
    text_append(&reader->folder, "%.*s", (int)(path_name(path) - path), path);
    if (file) {
        lines_open(&reader->source, file);
    }
    return reader;
}

void reader_close(trace_reader *reader) {
    for (size_t i = 0; i < TRACE_MAX_OPTIONS; i++) {
        text_free(&reader->paths[i]);
    }
    block_free(&reader->block);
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
    reader->opens_block = false;
    if (word_is(first, "device")) {
        return parse_case(reader);
    }
    if (!reader->current.device) {
        return PARSE_FAIL(reader, "'%.*s' comes before any case; start one with 'device NAME'",
                          first.length, first.chars);
    }
    if (word_is(first, "end")) {
        return PARSE_FAIL(reader, "this 'end' has no 'repeat N' on a line of its own before it");
    }
    if (!parse_statement(reader, first, s)) {
        return false;
    }
    word extra = words_next(&reader->cursor);
    return extra.length == 0 ||
           PARSE_FAIL(reader, "unexpected '%.*s' after the statement", extra.length, extra.chars);
}

void reader_read_text(trace_reader *reader, const char *chars) {
    block_free(&reader->block);
    text_cut(&reader->error, 0);
    reader->unread = chars;
    reader->source.number = 0;
}

static bool take_line(trace_reader *reader) {
    if (!reader->unread) {
        return lines_next(&reader->source);
    }
    if (*reader->unread == '\0') {
        return false;
    }
    int length = (int)strcspn(reader->unread, "\n");
    snprintf(reader->source.line, sizeof reader->source.line, "%.*s", length, reader->unread);
    reader->unread += length + 1;
    reader->source.number++;
    return true;
}

/* The first word of the next line that has one. It is empty at the end, or after an error. */
static word next_line(trace_reader *reader) {
    while (take_line(reader)) {
        reader->cursor = reader->source.line;
        word first = words_next(&reader->cursor);
        if (first.length != 0) {
            return first;
        }
    }
    if (reader->source.error) {
        text_append(&reader->error, "%s", reader->source.error);
    }
    return (word){"", 0};
}

static bool take_into_block(trace_reader *reader, word first, uint32_t rounds) {
    statement s;
    if (word_is(first, "device")) {
        return PARSE_FAIL(reader, "a case cannot start inside a block; is an 'end' missing?");
    }
    if (!parse_line(reader, first, &s)) {
        return false;
    }
    if (reader->opens_block) {
        return PARSE_FAIL(reader, "a block cannot hold another; is an 'end' missing?");
    }
    if (reader->block.count == TRACE_MAX_BLOCK) {
        return PARSE_FAIL(reader, "a block is limited to %d statements", TRACE_MAX_BLOCK);
    }
    if ((uint64_t)rounds * s.times > TRACE_MAX_BLOCK_REPEAT) {
        return PARSE_FAIL(reader, "a statement in a block is limited to %d repeats in all",
                          TRACE_MAX_BLOCK_REPEAT);
    }
    block_add(&reader->block, &s, reader->source.number);
    return true;
}

static bool read_block(trace_reader *reader, uint32_t rounds) {
    uint64_t opening = reader->source.number;
    word first = next_line(reader);
    while (first.length != 0 && !word_is(first, "end") && take_into_block(reader, first, rounds)) {
        first = next_line(reader);
    }
    if (reader->error.length == 0 && first.length == 0) {
        reader->source.number = opening;
        text_append(&reader->error, "repeat needs a statement after its count, or lines and 'end'");
    } else if (reader->error.length == 0 && words_next(&reader->cursor).length != 0) {
        text_append(&reader->error, "'end' stands alone on its line");
    }
    if (reader->error.length != 0) {
        block_free(&reader->block);
        return false;
    }
    bool cut = reader->most_rounds != 0 && rounds > reader->most_rounds;
    reader->block.rounds = cut ? reader->most_rounds : rounds;
    reader->block.end_line = reader->source.number;
    return true;
}

bool reader_next(trace_reader *reader, statement *s) {
    while (reader->block.end_line == 0 || !block_next(&reader->block, s, &reader->source.number)) {
        word first = next_line(reader);
        if (first.length == 0 && reader->error.length == 0 && !reader->current.device) {
            reader->source.number = 1;
            return PARSE_FAIL(reader,
                              "there is no case in this file; start one with 'device NAME'");
        }
        if (first.length == 0 || !parse_line(reader, first, s)) {
            return false;
        }
        if (!reader->opens_block) {
            return true;
        }
        if (!read_block(reader, s->times)) {
            return false;
        }
    }
    return true;
}
