#include "fuzz/vectors/json.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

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
