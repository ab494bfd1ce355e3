/* Splits a line into words and numbers. Any Unicode space separates them, and # ends the line. */
#ifndef FERRY_FUZZ_TRACE_WORDS_H
#define FERRY_FUZZ_TRACE_WORDS_H

#include "fuzz/trace/text.h"

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct word {
    const char *chars;
    int length; /* 0 at the end of the line; an int, to suit "%.*s" */
} word;

/* Each of these moves `cursor` past what it takes. =, != and / are words by themselves. */
word words_next(const char **cursor);
bool words_take(const char **cursor, const char *name);
/* An option's value, which may hold = and /, or anything between double quotes. `chars` is NULL if
 * the closing quote is missing. */
word words_next_value(const char **cursor);

bool word_is(word w, const char *name);
word word_without_hex_prefix(word w);
/* False unless `w` is all digits of that base. A number too large for 64 bits saturates. */
bool word_number(word w, unsigned base, uint64_t *number);

#ifdef __cplusplus
}
#endif

#endif
