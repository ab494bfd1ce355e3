#include "fuzz/suite/expand.h"

#include "fuzz/suite/parameters.h"
#include "fuzz/system/files.h"
#include "fuzz/trace/lines.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DEPTH = 24, MAX_PARAMETERS = 16, MAX_ROUNDS = 1 << 16 };

typedef struct source_file {
    text path;
    text *lines;
    size_t count;
    struct source_file *earlier;
} source_file;

/* The lines of a file from `first` up to, and without, `end`. */
typedef struct block {
    const source_file *file;
    size_t first;
    size_t end;
} block;

typedef struct defined_step {
    word name;
    const char *parameters;
    block body;
} defined_step;

typedef struct expander {
    expanded_line_taker take;
    void *context;
    source_file *files;
    defined_step *steps;
    size_t step_count;
    int depth;
    text cause;
    text places; /* where that arose, outermost last */
} expander;

#define FAIL(e, ...) (text_append(&(e)->cause, __VA_ARGS__), false)

/* NOLINTBEGIN(misc-no-recursion): blocks nest, up to MAX_DEPTH. */
static bool expand_block(expander *e, block lines, const parameter *parameters);

static bool include(expander *e, const char *beside, word name) {
    source_file *file = allocate(sizeof *file);
    file->earlier = e->files;
    e->files = file;
    text_append(&file->path, "%.*s%.*s", (int)(path_name(beside) - beside), beside, name.length,
                name.chars);
    FILE *stream = fopen(file->path.chars, "rb");
    if (!stream) {
        return FAIL(e, "cannot read %s: %s", file->path.chars, strerror(errno));
    }
    line_source *source = allocate(sizeof *source);
    lines_open(source, stream);
    for (size_t capacity = 0; lines_next(source); file->count++) {
        if (file->count == capacity) {
            capacity = 2 * capacity + 64;
            file->lines = reallocate(file->lines, capacity * sizeof *file->lines);
        }
        file->lines[file->count] = (text){0};
        text_add(&file->lines[file->count], source->line, strlen(source->line));
    }
    bool read = !source->error || FAIL(e, "cannot read %s: %s", file->path.chars, source->error);
    free(source);
    fclose(stream);
    return read && expand_block(e, (block){file, 0, file->count}, NULL);
}

/* A trace's own `repeat N`, whose `end` goes into the trace with it. */
static bool opens_block(word first, const char *rest) {
    return word_is(first, "repeat") && words_next_value(&rest).length != 0 &&
           words_next(&rest).length == 0;
}

/* The lines between the one at `opening` and its `end`. */
static bool find_body(expander *e, block lines, size_t opening, block *body) {
    int open = 1;
    for (size_t at = opening + 1; at < lines.end; at++) {
        const char *cursor = lines.file->lines[at].chars;
        word first = words_next(&cursor);
        bool opens = word_is(first, "for") || word_is(first, "step") || opens_block(first, cursor);
        open += opens - word_is(first, "end");
        if (open == 0) {
            *body = (block){lines.file, opening + 1, at};
            return true;
        }
    }
    return FAIL(e, "this has no 'end'");
}

static const defined_step *find_step(const expander *e, word name) {
    for (const defined_step *step = e->steps; step && step < e->steps + e->step_count; step++) {
        if (step->name.length == name.length &&
            memcmp(step->name.chars, name.chars, (size_t)name.length) == 0) {
            return step;
        }
    }
    return NULL;
}

static bool define_step(expander *e, const char *line, block body) {
    words_next(&line);
    word name = words_next(&line);
    if (name.length == 0 || find_step(e, name)) {
        return FAIL(e, "a step needs a name that no other has");
    }
    e->steps = reallocate(e->steps, (e->step_count + 1) * sizeof *e->steps);
    e->steps[e->step_count++] = (defined_step){name, line, body};
    return true;
}

static bool use_step(expander *e, defined_step step, const char *values) {
    parameter given[MAX_PARAMETERS];
    const parameter *innermost = NULL;
    for (size_t i = 0; i < MAX_PARAMETERS; i++) {
        given[i] = (parameter){words_next(&step.parameters), words_next_value(&values), innermost};
        if (given[i].name.length == 0 && given[i].value.length == 0) {
            return expand_block(e, step.body, innermost);
        }
        if (given[i].name.length == 0 || !given[i].value.chars || given[i].value.length == 0) {
            break;
        }
        innermost = &given[i];
    }
    return FAIL(e, "%.*s needs one value for each of its parameters", step.name.length,
                step.name.chars);
}

static bool take_number(const char **cursor, const char *keyword, uint64_t *number) {
    return words_take(cursor, keyword) && word_number(words_next(cursor), 16, number);
}

static bool loop(expander *e, const char *cursor, block body, const parameter *outer) {
    parameter counter = {.name = words_next(&cursor), .outer = outer};
    bool good = true;
    if (words_take(&cursor, "in")) {
        while (good && (counter.value = words_next_value(&cursor)).length != 0) {
            good = expand_block(e, body, &counter);
        }
        return good;
    }
    uint64_t number = 0;
    uint64_t last = 0;
    uint64_t stride = 1;
    if (!take_number(&cursor, "from", &number) || !take_number(&cursor, "to", &last) ||
        (!take_number(&cursor, "by", &stride) && words_next(&cursor).length != 0) || stride == 0 ||
        last > UINT32_MAX || (last >= number && (last - number) / stride >= MAX_ROUNDS)) {
        return FAIL(e, "expected 'for NAME in VALUE...' or 'for NAME from FIRST to LAST [by N]'");
    }
    for (; good && number <= last; number += stride) {
        char digits[20];
        counter.value = (word){digits, snprintf(digits, sizeof digits, "%02" PRIX64, number)};
        good = expand_block(e, body, &counter);
    }
    return good;
}

/* Moves `*at` to the last line that it took in. */
static bool expand_line(expander *e, block lines, size_t *at, const char *line,
                        const parameter *parameters) {
    const char *cursor = line;
    word first = words_next(&cursor);
    if (word_is(first, "step") || word_is(first, "for")) {
        block body;
        bool good = find_body(e, lines, *at, &body) &&
                    (word_is(first, "for") ? loop(e, cursor, body, parameters)
                                           : define_step(e, lines.file->lines[*at].chars, body));
        *at = good ? body.end : *at;
        return good;
    }
    if (word_is(first, "include")) {
        return include(e, lines.file->path.chars, words_next_value(&cursor));
    }
    const defined_step *step = find_step(e, first);
    return step ? use_step(e, *step, cursor) : e->take(e->context, line, &e->cause);
}

static bool expand_block(expander *e, block lines, const parameter *parameters) {
    bool good = ++e->depth <= MAX_DEPTH || FAIL(e, "steps and loops nest too deeply");
    text filled = {0};
    for (size_t at = lines.first; good && at < lines.end; at++) {
        const char *line = lines.file->lines[at].chars;
        const char *cursor = line;
        if (words_next(&cursor).length == 0) {
            continue;
        }
        text_cut(&filled, 0);
        good = parameters_fill(parameters, line, &filled, &e->cause) &&
               expand_line(e, lines, &at, filled.chars, parameters);
        if (!good) {
            const char *path = lines.file->path.chars;
            bool innermost = e->places.length == 0;
            text_append(&e->places, "%s%s:%zu", innermost ? "" : ", from ",
                        innermost ? path : path_name(path), at + 1);
        }
    }
    text_free(&filled);
    e->depth--;
    return good;
}
/* NOLINTEND(misc-no-recursion) */

bool expand_file(const char *path, expanded_line_taker take, void *context, text *error) {
    expander e = {.take = take, .context = context};
    bool good = include(&e, "", (word){path, (int)strlen(path)});
    if (!good) {
        text_append(error, "%s%s%s", text_string(&e.places), e.places.length ? ": " : "",
                    text_string(&e.cause));
    }
    while (e.files) {
        source_file *file = e.files;
        e.files = file->earlier;
        for (size_t i = 0; i < file->count; i++) {
            text_free(&file->lines[i]);
        }
        free(file->lines);
        text_free(&file->path);
        free(file);
    }
    free(e.steps);
    text_free(&e.cause);
    text_free(&e.places);
    return good;
}
