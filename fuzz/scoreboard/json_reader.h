/* A strict reader of JSON (RFC 8259). */
#ifndef FERRY_FUZZ_SCOREBOARD_JSON_READER_H
#define FERRY_FUZZ_SCOREBOARD_JSON_READER_H

#include "fuzz/trace/text.h"

typedef enum json_kind {
    JSON_NULL,
    JSON_FALSE,
    JSON_TRUE,
    JSON_NUMBER,
    JSON_STRING,
    JSON_ARRAY,
    JSON_OBJECT
} json_kind;

typedef struct json_value {
    json_kind kind;
    char *key;    /* if it is an object's member */
    char *string; /* UTF-8, with U+FFFD for a zero or half a surrogate pair; or a number as spelt */
    struct json_value *first; /* of an array's or an object's own values */
    struct json_value *next;
} json_value;

/* NULL once it has appended the line and the cause to `error`. */
json_value *json_read(const char *chars, text *error);
void json_free(json_value *value);

/* NULL if `object` is NULL or no object, or has no such member. */
const json_value *json_member(const json_value *object, const char *key);

#endif
