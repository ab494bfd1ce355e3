#include "fuzz/scoreboard/json_reader.h"

#include "fuzz/trace/lines.h"
#include "fuzz/trace/words.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_DEPTH = 32, MOST_MEMBERS = 256, REPLACEMENT_CHARACTER = 0xFFFD };

typedef struct scanner {
    const char *at;
    const char *cause;
    text string;
} scanner;

static bool fail(scanner *s, const char *cause) {
    s->cause = *s->at == '\0' ? "it ends too soon" : cause;
    return false;
}

static void skip_spaces(scanner *s) {
    s->at += strspn(s->at, " \t\r\n");
}

static bool take(scanner *s, const char *chars) {
    bool found = strncmp(s->at, chars, strlen(chars)) == 0;
    s->at += found ? strlen(chars) : 0;
    return found;
}

static bool take_sign(scanner *s, const char *sign) {
    skip_spaces(s);
    return take(s, sign);
}

static bool take_digits(scanner *s) {
    size_t count = strspn(s->at, "0123456789");
    s->at += count;
    return count != 0;
}

static char *string_of(const char *chars, size_t length) {
    return memcpy(allocate(length + 1), chars, length);
}

static bool read_number(scanner *s, json_value *value) {
    const char *start = s->at;
    take(s, "-");
    bool good = (take(s, "0") || take_digits(s)) && (!take(s, ".") || take_digits(s));
    if (good && (take(s, "e") || take(s, "E"))) {
        s->at += *s->at == '+' || *s->at == '-';
        good = take_digits(s);
    }
    value->kind = JSON_NUMBER;
    value->string = string_of(start, (size_t)(s->at - start));
    return good || fail(s, "expected a value");
}

/* The number in a \u escape at `at`, or -1. */
static int32_t unit_at(const char *at) {
    uint64_t unit = 0;
    bool good = at[0] == '\\' && at[1] == 'u' && word_number((word){at + 2, 4}, 16, &unit);
    return good ? (int32_t)unit : -1;
}

static bool read_escape(scanner *s) {
    static const char letters[] = "\"\\/bfnrt";
    const char *letter = s->at[1] != '\0' ? strchr(letters, s->at[1]) : NULL;
    if (letter) {
        text_add(&s->string, &"\"\\/\b\f\n\r\t"[letter - letters], 1);
        s->at += 2;
        return true;
    }
    int32_t code = unit_at(s->at);
    if (code < 0) {
        return fail(s, "a string has an unknown escape");
    }
    s->at += 6;
    int32_t low = unit_at(s->at);
    if (code >= 0xD800 && code < 0xDC00 && low >= 0xDC00 && low < 0xE000) {
        code = 0x10000 + (code - 0xD800) * 0x400 + (low - 0xDC00);
        s->at += 6;
    }
    bool is_character = code != 0 && (code < 0xD800 || code >= 0xE000);
    char bytes[4];
    text_add(&s->string, bytes,
             lines_put_character(is_character ? (uint32_t)code : REPLACEMENT_CHARACTER, bytes));
    return true;
}

/* From just past the opening quote. */
static bool read_string(scanner *s, char **string) {
    text_cut(&s->string, 0);
    while (!take(s, "\"")) {
        size_t size = text_character_size(s->at);
        if (size == 0 || (unsigned char)*s->at < ' ') {
            return fail(s,
                        size == 0 ? "a string is not UTF-8" : "a string has a control character");
        }
        if (*s->at != '\\') {
            text_add(&s->string, s->at, size);
            s->at += size;
        } else if (!read_escape(s)) {
            return false;
        }
    }
    *string = string_of(text_string(&s->string), s->string.length);
    return true;
}

static bool read_key(scanner *s, const json_value *object, json_value *member) {
    if (!take_sign(s, "\"")) {
        return fail(s, "expected a member's name");
    }
    if (!read_string(s, &member->key)) {
        return false;
    }
    if (json_member(object, member->key) != member) {
        return fail(s, "an object has two members of one name");
    }
    return take_sign(s, ":") || fail(s, "expected a colon");
}

static bool read_value(scanner *s, json_value *value, int depth);

/* From just past the opening bracket. */
static bool read_values(scanner *s, json_value *parent, int depth) {
    bool is_object = parent->kind == JSON_OBJECT;
    const char *closing = is_object ? "}" : "]";
    if (depth == MOST_DEPTH) {
        return fail(s, "it is nested too deeply");
    }
    if (take_sign(s, closing)) {
        return true;
    }
    json_value **link = &parent->first;
    size_t count = 0;
    do {
        json_value *added = *link = allocate(sizeof *added);
        link = &added->next;
        if (is_object && ++count > MOST_MEMBERS) {
            return fail(s, "an object has too many members");
        }
        if ((is_object && !read_key(s, parent, added)) || !read_value(s, added, depth + 1)) {
            return false;
        }
    } while (take_sign(s, ","));
    return take(s, closing) || fail(s, "expected a comma or a closing bracket");
}

static bool read_value(scanner *s, json_value *value, int depth) {
    static const char *const openings[] = {
        [JSON_NULL] = "null", [JSON_FALSE] = "false", [JSON_TRUE] = "true",
        [JSON_STRING] = "\"", [JSON_ARRAY] = "[",     [JSON_OBJECT] = "{"};
    skip_spaces(s);
    for (int kind = JSON_NULL; kind <= JSON_OBJECT; kind++) {
        if (openings[kind] && take(s, openings[kind])) {
            value->kind = (json_kind)kind;
            return kind == JSON_STRING ? read_string(s, &value->string)
                                       : kind < JSON_ARRAY || read_values(s, value, depth);
        }
    }
    return read_number(s, value);
}

json_value *json_read(const char *chars, text *error) {
    scanner s = {.at = chars};
    json_value *value = allocate(sizeof *value);
    if (read_value(&s, value, 0)) {
        skip_spaces(&s);
        s.cause = *s.at != '\0' ? "something follows the value" : NULL;
    }
    text_free(&s.string);
    if (!s.cause) {
        return value;
    }
    size_t line = 1;
    for (const char *at = chars; at < s.at; at++) {
        line += *at == '\n' && at[1] != '\0';
    }
    text_append(error, "it is not valid JSON: at line %zu, %s", line, s.cause);
    json_free(value);
    return NULL;
}

void json_free(json_value *value) {
    while (value) {
        json_value *next = value->next;
        json_free(value->first);
        free(value->key);
        free(value->string);
        free(value);
        value = next;
    }
}

const json_value *json_member(const json_value *object, const char *key) {
    const json_value *member = object && object->kind == JSON_OBJECT ? object->first : NULL;
    while (member && strcmp(member->key, key) != 0) {
        member = member->next;
    }
    return member;
}
