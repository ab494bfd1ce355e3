#include "fuzz/trace/words.h"

#include <string.h>

static size_t space_size(const char *chars) {
    const unsigned char *at = (const unsigned char *)chars;
    if (at[0] < 0x80) {
        return at[0] == ' ' || (at[0] >= '\t' && at[0] <= '\r');
    }
    if (at[0] == 0xA0) {
        return 1; /* the non-breaking space of the Windows code pages */
    }
    if (at[0] == 0xC2 && at[1] == 0xA0) {
        return 2;
    }
    bool typographic =
        at[0] == 0xE2 && at[1] == 0x80 && ((at[2] >= 0x80 && at[2] <= 0x8B) || at[2] == 0xAF);
    bool ideographic = strncmp(chars, "\xE3\x80\x80", 3) == 0;
    bool byte_order_mark = strncmp(chars, "\xEF\xBB\xBF", 3) == 0;
    return typographic || ideographic || byte_order_mark ? 3 : 0;
}

static const char *skip_spaces(const char *at) {
    for (size_t size = space_size(at); size != 0; size = space_size(at)) {
        at += size;
    }
    return at;
}

static int sign_size(const char *at) {
    return at[0] == '!' && at[1] == '=' ? 2 : at[0] == '=' || at[0] == '/';
}

/* Steps by whole characters, since the last byte of an accented letter can be A0. */
static word take_run(const char **cursor, const char *start, bool stop_at_signs) {
    const char *end = start;
    while (*end != '\0' && *end != '#' && !(stop_at_signs && sign_size(end)) && !space_size(end)) {
        size_t size = (*end & 0x80) ? text_character_size(end) : 1;
        end += size ? size : 1;
    }
    *cursor = end;
    return (word){start, (int)(end - start)};
}

word words_next(const char **cursor) {
    const char *start = skip_spaces(*cursor);
    if (sign_size(start)) {
        *cursor = start + sign_size(start);
        return (word){start, sign_size(start)};
    }
    return take_run(cursor, start, true);
}

bool words_take(const char **cursor, const char *name) {
    const char *after = *cursor;
    if (!word_is(words_next(&after), name)) {
        return false;
    }
    *cursor = after;
    return true;
}

word words_next_value(const char **cursor) {
    const char *start = skip_spaces(*cursor);
    if (*start != '"') {
        return take_run(cursor, start, false);
    }
    const char *end = strchr(start + 1, '"');
    if (!end) {
        return (word){NULL, 0};
    }
    *cursor = end + 1;
    return (word){start + 1, (int)(end - start - 1)};
}

bool word_is(word w, const char *name) {
    return text_spells(w.chars, (size_t)w.length, name);
}

word word_without_hex_prefix(word w) {
    int prefix = 0;
    if (w.length > 1 && w.chars[0] == '$') {
        prefix = 1;
    } else if (w.length > 2 && w.chars[0] == '0' && (w.chars[1] | 0x20) == 'x') {
        prefix = 2;
    }
    return (word){w.chars + prefix, w.length - prefix};
}

static unsigned digit_value(char c) {
    if (c >= '0' && c <= '9') {
        return (unsigned)(c - '0');
    }
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (unsigned)((c | 0x20) - 'a' + 10) : 16;
}

bool word_number(word w, unsigned base, uint64_t *number) {
    *number = 0;
    for (int i = 0; i < w.length; i++) {
        unsigned digit = digit_value(w.chars[i]);
        if (digit >= base) {
            return false;
        }
        *number = *number > UINT64_MAX / 32 ? UINT64_MAX : *number * base + digit;
    }
    return w.length != 0;
}
