#include "fuzz/suite/suite.h"

#include "fuzz/suite/expand.h"
#include "fuzz/trace/words.h"

#include <stdlib.h>
#include <string.h>

typedef struct loader {
    suite *suite;
    const oracle *oracle;
    text *rests; /* for each case, the names that it rests on, each between spaces */
    size_t capacity;
} loader;

#define FAIL(...) (text_append(error, __VA_ARGS__), false)

static bool start_case(loader *l, const char *heading, text *error) {
    suite *s = l->suite;
    heading += strspn(heading, " \t");
    size_t id_length = strcspn(heading, "/: ");
    size_t name_length = strcspn(heading, ": ");
    int rule = rule_find(l->oracle, heading, id_length);
    if (heading[id_length] != '/' || strncmp(heading + name_length, ": ", 2) != 0) {
        return FAIL("expected 'case RULE/NAME: SENTENCE'");
    }
    if (rule == RULE_NONE) {
        return FAIL("there is no rule %.*s", (int)id_length, heading);
    }
    for (size_t i = 0; i < s->count; i++) {
        if (s->cases[i].rule == rule && text_spells(heading, name_length, s->cases[i].name.chars)) {
            return FAIL("another case is named %s", s->cases[i].name.chars);
        }
    }
    if (s->count == l->capacity) {
        l->capacity = 2 * l->capacity + 64;
        s->cases = reallocate(s->cases, l->capacity * sizeof *s->cases);
        l->rests = reallocate(l->rests, l->capacity * sizeof *l->rests);
    }
    l->rests[s->count] = (text){0};
    text_append(&l->rests[s->count], " ");
    suite_case *added = &s->cases[s->count++];
    *added = (suite_case){.rule = rule};
    text_add(&added->name, heading, name_length);
    text_append(&added->sentence, "%s", heading + name_length + 2);
    return true;
}

static void note_rests(text *names, const char *cursor) {
    for (word name; (name = words_next_value(&cursor)).length != 0;) {
        size_t end = names->length;
        text_add(names, name.chars, (size_t)name.length);
        text_add(names, " ", 1);
        const char *added = names->chars + end - 1;
        if (strstr(names->chars, added) != added) {
            text_cut(names, end);
        }
    }
}

static bool take_line(void *context, const char *line, text *error) {
    loader *l = context;
    const char *cursor = line;
    word first = words_next(&cursor);
    if (word_is(first, "case")) {
        return start_case(l, cursor, error);
    }
    if (word_is(first, "describes-reset")) {
        word id = words_next(&cursor);
        int rule = rule_find(l->oracle, id.chars, (size_t)id.length);
        if (rule == RULE_NONE) {
            return FAIL("there is no rule %.*s", id.length, id.chars);
        }
        l->suite->describes_reset.has[rule] = true;
        return true;
    }
    if (l->suite->count == 0) {
        return FAIL("'%.*s' comes before any case", first.length, first.chars);
    }
    suite_case *current = &l->suite->cases[l->suite->count - 1];
    if (word_is(first, "rests")) {
        note_rests(&l->rests[l->suite->count - 1], cursor);
    } else if (word_is(first, "timed")) {
        current->timed = true;
    } else if (word_is(first, "large")) {
        current->large = true;
    } else if (word_is(first, "device") != (current->trace.length == 0)) {
        return FAIL("a case has one 'device' line, ahead of its statements");
    } else {
        text_add(&current->trace, first.chars, strlen(first.chars));
        text_add(&current->trace, "\n", 1);
    }
    return true;
}

static bool resolve_rests(const loader *l, size_t index, text *error) {
    const suite *s = l->suite;
    suite_case *resting = &s->cases[index];
    const char *cursor = l->rests[index].chars;
    for (word name; (name = words_next_value(&cursor)).length != 0;) {
        int rule = rule_find(l->oracle, name.chars, (size_t)name.length);
        bool found = false;
        for (size_t i = 0; i < s->count; i++) {
            const text *other = &s->cases[i].name;
            bool named = (s->cases[i].rule == rule && !s->cases[i].large) ||
                         (other->length == (size_t)name.length && word_is(name, other->chars));
            found |= named;
            if (named && i != index) {
                resting->rests =
                    reallocate(resting->rests, (resting->rest_count + 1) * sizeof(size_t));
                resting->rests[resting->rest_count++] = i;
            }
        }
        if (!found) {
            return FAIL("%s rests on %.*s, and there is no such case", resting->name.chars,
                        name.length, name.chars);
        }
    }
    return resting->trace.length != 0 || FAIL("%s has no 'device' line", resting->name.chars);
}

/* One of the cases that `c` rests on and that is not placed yet, or the number of cases. */
static size_t unplaced_rest(const suite *s, const suite_case *c, const bool *placed) {
    for (size_t i = 0; i < c->rest_count; i++) {
        if (!placed[c->rests[i]]) {
            return c->rests[i];
        }
    }
    return s->count;
}

static void name_circle(const suite *s, const bool *placed, text *error) {
    size_t start = 0;
    while (placed[start]) {
        start++;
    }
    for (size_t i = 0; i < s->count; i++) {
        start = unplaced_rest(s, &s->cases[start], placed);
    }
    text_append(error, "these cases rest on each other: %s", s->cases[start].name.chars);
    for (size_t at = start; (at = unplaced_rest(s, &s->cases[at], placed)) != start;) {
        text_append(error, ", %s", s->cases[at].name.chars);
    }
}

static bool put_in_order(suite *s, text *error) {
    bool *placed = allocate(s->count * sizeof *placed);
    s->order = allocate(s->count * sizeof *s->order);
    size_t count = 0;
    for (size_t before = SIZE_MAX; count != before;) {
        before = count;
        for (size_t i = 0; i < s->count; i++) {
            if (!placed[i] && unplaced_rest(s, &s->cases[i], placed) == s->count) {
                placed[i] = true;
                s->order[count++] = i;
            }
        }
    }
    if (count != s->count) {
        name_circle(s, placed, error);
    }
    free(placed);
    return count == s->count;
}

bool suite_load(suite *s, const char *path, const oracle *o, text *error) {
    *s = (suite){0};
    loader l = {.suite = s, .oracle = o};
    bool good =
        expand_file(path, take_line, &l, error) && (s->count != 0 || FAIL("%s has no cases", path));
    for (size_t i = 0; i < s->count; i++) {
        good = good && resolve_rests(&l, i, error);
        text_free(&l.rests[i]);
    }
    free(l.rests);
    return good && put_in_order(s, error);
}

void suite_free(suite *s) {
    for (size_t i = 0; i < s->count; i++) {
        text_free(&s->cases[i].name);
        text_free(&s->cases[i].sentence);
        text_free(&s->cases[i].trace);
        free(s->cases[i].rests);
    }
    free(s->cases);
    free(s->order);
    *s = (suite){0};
}
