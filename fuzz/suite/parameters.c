#include "fuzz/suite/parameters.h"

#include <inttypes.h>
#include <string.h>

#define SIGNS "+-*&|^<>}"

static const parameter *find(const parameter *p, word name) {
    while (p && !(p->name.length == name.length &&
                  memcmp(p->name.chars, name.chars, (size_t)name.length) == 0)) {
        p = p->outer;
    }
    return p;
}

static word take_term(const char **cursor) {
    word term = {*cursor, (int)strcspn(*cursor, SIGNS)};
    *cursor += term.length;
    return term;
}

static bool term_number(const parameter *innermost, word term, uint64_t *number, text *error) {
    const parameter *named = find(innermost, term);
    if (word_number(named ? named->value : term, 16, number)) {
        return true;
    }
    text_append(error, "'%.*s' is no hexadecimal number, nor a parameter that holds one",
                term.length, term.chars);
    return false;
}

static uint64_t calculate(uint64_t left, char sign, uint64_t right) {
    switch (sign) {
    case '+': return left + right;
    case '-': return left - right;
    case '*': return left * right;
    case '&': return left & right;
    case '|': return left | right;
    case '^': return left ^ right;
    case '<': return right < 64 ? left << right : 0;
    default: return right < 64 ? left >> right : 0;
    }
}

/* `*cursor` is just past an opening brace, and ends up on the closing one. */
static bool fill_braces(const parameter *innermost, const char **cursor, text *out, text *error) {
    word first = take_term(cursor);
    const parameter *named = find(innermost, first);
    if (named && **cursor == '}') {
        text_add(out, named->value.chars, (size_t)named->value.length);
        return true;
    }
    uint64_t result = 0;
    int digits = named && named->value.length > 2 ? named->value.length : 2;
    bool good = term_number(innermost, first, &result, error);
    while (good && **cursor != '}') {
        char sign = **cursor;
        bool shifts = sign == '<' || sign == '>';
        if (sign == '\0' || (shifts && (*cursor)[1] != sign)) {
            text_append(error, "%s", shifts ? "a shift is << or >>" : "a } is missing");
            return false;
        }
        *cursor += shifts ? 2 : 1;
        digits = sign == '+' ? digits : 2; /* an address keeps its leading zero */
        uint64_t operand = 0;
        good = term_number(innermost, take_term(cursor), &operand, error);
        result = calculate(result, sign, operand);
    }
    text_append(out, "%0*" PRIX64, digits, result);
    return good;
}

bool parameters_fill(const parameter *innermost, const char *line, text *out, text *error) {
    for (const char *brace; (brace = strchr(line, '{')); line++) {
        text_add(out, line, (size_t)(brace - line));
        line = brace + 1;
        if (!fill_braces(innermost, &line, out, error)) {
            return false;
        }
    }
    text_add(out, line, strlen(line));
    return true;
}
