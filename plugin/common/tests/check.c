#include "plugin/common/tests/check.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __has_feature
#if __has_feature(memory_sanitizer)
#define PADDING_IS_WATCHED
#endif
#endif

const char *check_place;

void check_fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s: ", check_place ? check_place : "this input");
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    if (!check_place) {
        abort();
    }
    fflush(NULL);
    _Exit(1);
}

bool refused_with(ferry_error error, const char *words) {
    return error && strstr(error, words);
}

#ifdef PADDING_IS_WATCHED
__attribute__((no_sanitize("memory"), noinline)) bool same_bytes(const void *left,
                                                                 const void *right, size_t size) {
    const volatile uint8_t *ours = left;
    const volatile uint8_t *theirs = right;
    while (size != 0 && ours[size - 1] == theirs[size - 1]) {
        size--;
    }
    return size == 0;
}
#else
bool same_bytes(const void *left, const void *right, size_t size) {
    return size == 0 || memcmp(left, right, size) == 0;
}
#endif
