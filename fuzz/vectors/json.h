/* Lists of JSON strings. */
#ifndef FERRY_FUZZ_VECTORS_JSON_H
#define FERRY_FUZZ_VECTORS_JSON_H

#include "fuzz/trace/json.h"

/* Adds a short string to a list of them, with commas between, unless the list has it. */
void json_list_add(text *list, const char *format, ...) PRINTF_LIKE(2);

#endif
