#include "fuzz/trace/text.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void *must_have(void *memory, size_t size) {
    if (!memory) {
        fprintf(stderr, "ferry: out of memory, asking for %zu bytes\n", size);
        exit(2);
    }
    return memory;
}

void *allocate(size_t size) {
    return must_have(calloc(size ? size : 1, 1), size);
}

void *reallocate(void *old, size_t size) {
    return must_have(realloc(old, size), size);
}

static void make_room(text *t, size_t added) {
    if (t->length + added >= t->capacity) {
        t->capacity = 2 * (t->length + added) + 64;
        t->chars = reallocate(t->chars, t->capacity);
    }
}

void text_add(text *t, const char *chars, size_t length) {
    make_room(t, length);
    memcpy(t->chars + t->length, chars, length);
    t->length += length;
    t->chars[t->length] = '\0';
}

void text_append(text *t, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t added = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    make_room(t, added);
    va_start(arguments, format);
    vsnprintf(t->chars + t->length, added + 1, format, arguments);
    va_end(arguments);
    t->length += added;
}

void text_cut(text *t, size_t length) {
    if (length < t->length) {
        t->length = length;
        t->chars[length] = '\0';
    }
}

const char *text_string(const text *t) {
    return t->chars ? t->chars : "";
}

void text_free(text *t) {
    free(t->chars);
    *t = (text){0};
}

bool text_spells(const char *word, size_t length, const char *name) {
    for (size_t i = 0; i < length; i++) {
        if (name[i] == '\0' || (word[i] != name[i] && tolower((unsigned char)word[i]) !=
                                                          tolower((unsigned char)name[i]))) {
            return false;
        }
    }
    return name[length] == '\0';
}

bool starts_with(const char *chars, const char *start) {
    return strncmp(chars, start, strlen(start)) == 0;
}

bool holds_any(const char *chars, const char *const *pieces, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (strstr(chars, pieces[i])) {
            return true;
        }
    }
    return false;
}

bool list_has(const char *list, const char *name) {
    for (const char *at = list; at && *at != '\0'; at += strspn(at, " ")) {
        size_t length = strcspn(at, " ");
        if (text_spells(at, length, name)) {
            return true;
        }
        at += length;
    }
    return false;
}

size_t text_character_size(const char *chars) {
    static const unsigned least[] = {0, 0, 0x80, 0x800, 0x10000};
    unsigned lead = (unsigned char)chars[0];
    if (lead < 0x80) {
        return 1;
    }
    if (lead < 0xC0 || lead > 0xF4) {
        return 0;
    }
    size_t size = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    unsigned code = lead & (0x7FU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((chars[i] & 0xC0) != 0x80) {
            return 0;
        }
        code = code << 6 | ((unsigned char)chars[i] & 0x3FU);
    }
    bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code < least[size] || code > 0x10FFFF || surrogate ? 0 : size;
}

void *copy_of(const void *bytes, size_t size) {
    void *copy = allocate(size);
    return size != 0 ? memcpy(copy, bytes, size) : copy;
}
