/* JSON strings, appended to a text. */
#ifndef FERRY_FUZZ_VECTORS_JSON_H
#define FERRY_FUZZ_VECTORS_JSON_H

#include "fuzz/trace/text.h"

/* Appends `before`, and then the string. `chars` is UTF-8, or NULL for the empty string. */
void json_add_string(text *out, const char *before, const char *chars);
/* Adds a short string to a list of them, with commas between, unless the list has it. */
void json_list_add(text *list, const char *format, ...) PRINTF_LIKE(2);

#endif
