#include "fuzz/exec/calls.h"

enum { MOST_QUOTED = 60, MOST_DIGITS = 20 };

static char *print_words(char *out, const char *words) {
    while (*words != '\0') {
        *out++ = *words++;
    }
    return out;
}

/* printf would take longer than most programs take to answer. */
static char *print_number(char *out, uint64_t number) {
    *out++ = ' ';
    for (uint64_t rest = number; rest >= 10; rest /= 10) {
        out++;
    }
    char *end = out + 1;
    do {
        *out-- = (char)('0' + number % 10);
        number /= 10;
    } while (number != 0);
    return end;
}

char *call_print(char *out, const call *c) {
    static const char *const verbs[] = {"read",  "write", "get",    "set", "advance",
                                        "reset", "init",  "reload", "ping"};
    out = print_words(out, verbs[c->kind]);
    if (c->kind < CALL_INIT) {
        out = print_number(out, c->now);
    }
    if (c->words) {
        *out++ = ' ';
        out = print_words(out, c->words);
    }
    for (uint32_t i = 0; i < c->count; i++) {
        out = print_number(out, c->numbers[i]);
    }
    return out;
}

static bool can_be_refused(call_kind kind) {
    return kind == CALL_SET || kind == CALL_INIT || kind == CALL_RELOAD;
}

static bool is_word(word spelt, const char *name) {
    int at = 0;
    while (at < spelt.length && name[at] != '\0' && spelt.chars[at] == name[at]) {
        at++;
    }
    return at == spelt.length && name[at] == '\0';
}

/* A number past 2^63 saturates. */
static bool parse_number(word spelt, uint64_t *number) {
    *number = 0;
    for (int at = 0; at < spelt.length; at++) {
        unsigned digit = (unsigned)(spelt.chars[at] - '0');
        if (digit > 9) {
            return false;
        }
        *number = *number >> 60 ? UINT64_MAX : *number * 10 + digit;
    }
    return spelt.length != 0 && spelt.length <= MOST_DIGITS;
}

bool answer_parse(word spelt, call_kind kind, ferry_time now, answer *parsed) {
    if (kind == CALL_READ || kind == CALL_GET) {
        return parse_number(spelt, parsed) && *parsed <= UINT32_MAX;
    }
    if (kind == CALL_ADVANCE) {
        ferry_time next = FERRY_NEVER;
        bool good = is_word(spelt, "never") || parse_number(spelt, &next);
        *parsed = answer_for_event(now, next);
        return good;
    }
    *parsed = is_word(spelt, "ok") ? ANSWER_OK : ANSWER_ERROR;
    return *parsed == ANSWER_OK ||
           (can_be_refused(kind) && is_word(take_part(&spelt, ' '), "error"));
}

const char *answers_to(call_kind kind) {
    switch (kind) {
    case CALL_READ:
    case CALL_GET: return "a decimal number from 0 to 4294967295";
    case CALL_ADVANCE: return "a decimal time, or never";
    default: return can_be_refused(kind) ? "ok, or error TEXT" : "ok";
    }
}

word take_part(word *rest, char separator) {
    const char *start = rest->chars;
    const char *limit = start + rest->length;
    while (start < limit && *start == ' ') {
        start++;
    }
    const char *end = start;
    while (end < limit && *end != separator) {
        end++;
    }
    *rest = end < limit ? (word){end + 1, (int)(limit - end - 1)} : (word){NULL, 0};
    while (end > start && end[-1] == ' ') {
        end--;
    }
    return (word){start, (int)(end - start)};
}

void append_quoted(text *out, word said) {
    text_append(out, "'");
    for (int at = 0; at < said.length && at < MOST_QUOTED; at++) {
        unsigned char byte = (unsigned char)said.chars[at];
        text_append(out, byte >= ' ' && byte <= '~' ? "%c" : "\\x%02X", byte);
    }
    text_append(out, said.length > MOST_QUOTED ? "...'" : "'");
}
