#include "fuzz/vectors/json.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void json_add_string(text *out, const char *before, const char *chars) {
    text_append(out, "%s\"", before);
    for (; chars && *chars != '\0'; chars++) {
        if (*chars == '"' || *chars == '\\') {
            text_append(out, "\\%c", *chars);
        } else if ((unsigned char)*chars < ' ') {
            text_append(out, "\\u%04x", (unsigned)*chars);
        } else {
            text_add(out, chars, 1);
        }
    }
    text_add(out, "\"", 1);
}

void json_list_add(text *list, const char *format, ...) {
    char chars[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(chars, sizeof chars, format, arguments);
    va_end(arguments);
    text quoted = {0};
    json_add_string(&quoted, "", chars);
    if (!strstr(text_string(list), quoted.chars)) {
        text_append(list, "%s%s", list->length ? "," : "", quoted.chars);
    }
    text_free(&quoted);
}
