/* A growing string, and allocation that cannot fail. */
#ifndef FERRY_FUZZ_TRACE_TEXT_H
#define FERRY_FUZZ_TRACE_TEXT_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__MINGW32__)
#define PRINTF_LIKE(at) __attribute__((format(gnu_printf, at, at + 1)))
#elif defined(__GNUC__)
#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))
#else
#define PRINTF_LIKE(at)
#endif

/* All zeros is an empty text. */
typedef struct text {
    char *chars;
    size_t length;
    size_t capacity;
} text;

void text_append(text *t, const char *format, ...) PRINTF_LIKE(2);
void text_add(text *t, const char *chars, size_t length);
void text_cut(text *t, size_t length);
const char *text_string(const text *t);
void text_free(text *t);

/* Whether the first `length` characters of `word` spell `name`, in either letter case. */
bool text_spells(const char *word, size_t length, const char *name);

bool starts_with(const char *chars, const char *start);
/* Whether any of the pieces is somewhere in `chars`. */
bool holds_any(const char *chars, const char *const *pieces, size_t count);

/* Whether `name` is among the words of `list`, which has spaces between them and may be NULL. */
bool list_has(const char *list, const char *name);

/* The length of the well-formed UTF-8 character that starts `chars`, or 0 if there is none. */
size_t text_character_size(const char *chars);

/* Zeroed memory. Without any, these end the program with status 2. */
void *allocate(size_t size);
void *reallocate(void *old, size_t size);
/* Returns `memory`, which was got some other way, or ends the program likewise if it is NULL. */
void *must_have(void *memory, size_t size);
/* A new allocation of exactly `size` bytes, so that a sanitizer sees an overrun. */
void *copy_of(const void *bytes, size_t size);

#ifdef __cplusplus
}
#endif

#endif
