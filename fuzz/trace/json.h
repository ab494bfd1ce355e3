/* JSON values, for whatever writes them. */
#ifndef FERRY_FUZZ_TRACE_JSON_H
#define FERRY_FUZZ_TRACE_JSON_H

#include "fuzz/trace/text.h"

/* Appends `before`, and then the string; NULL is the empty one. Bytes that are not UTF-8 become
 * U+FFFD. */
void json_add_string(text *out, const char *before, const char *chars);

static inline const char *json_truth(bool value) {
    return value ? "true" : "false";
}

#endif
