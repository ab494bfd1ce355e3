#include "fuzz/scoreboard/html.h"

#include <stdarg.h>
#include <stdint.h>
#include <string.h>

static uint32_t code_of(const char *chars, size_t size) {
    uint32_t code = (uint8_t)chars[0] & (size == 1 ? 0x7FU : 0x7FU >> size);
    for (size_t i = 1; i < size; i++) {
        code = code << 6 | ((uint8_t)chars[i] & 0x3FU);
    }
    return code;
}

/* HTML allows no controls or noncharacters, and a change of direction could turn a score round. */
static bool is_shown(uint32_t code) {
    bool is_control = (code < ' ' && code != '\n' && code != '\t') || (code >= 0x7F && code < 0xA0);
    bool is_noncharacter = (code & 0xFFFE) == 0xFFFE || (code >= 0xFDD0 && code <= 0xFDEF);
    bool sets_direction = (code >= 0x202A && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    return !is_control && !is_noncharacter && !sets_direction;
}

static void add_escaped(text *out, const char *chars) {
    while (*chars != '\0') {
        size_t size = text_character_size(chars);
        if (size == 0 || !is_shown(code_of(chars, size))) {
            text_append(out, "&#xFFFD;");
        } else if (strchr("<>&\"'", *chars)) {
            text_append(out, "&#%d;", *chars);
        } else {
            text_add(out, chars, size);
        }
        chars += size ? size : 1;
    }
}

static void add_to_id(text *out, const char *chars) {
    for (; *chars != '\0'; chars++) {
        int lower = *chars | 0x20;
        if ((lower >= 'a' && lower <= 'z') || (*chars >= '0' && *chars <= '9') || *chars == '-') {
            text_add(out, chars, 1);
        } else {
            text_append(out, "_%02X", (uint8_t)*chars);
        }
    }
}

void html_add(text *out, const char *markup, ...) {
    va_list arguments;
    va_start(arguments, markup);
    for (const char *sign; (sign = strchr(markup, '%')); markup = sign + 2) {
        text_add(out, markup, (size_t)(sign - markup));
        if (sign[1] == 'u') {
            text_append(out, "%u", va_arg(arguments, unsigned));
        } else {
            (sign[1] == 'x' ? add_to_id : add_escaped)(out, va_arg(arguments, const char *));
        }
    }
    text_add(out, markup, strlen(markup));
    va_end(arguments);
}
