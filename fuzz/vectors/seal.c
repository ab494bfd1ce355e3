#include "fuzz/vectors/seal.h"

#include "fuzz/vectors/hash.h"

#include <inttypes.h>
#include <string.h>

enum { DIGITS = 16 };

static uint64_t checksum(const char *chars, size_t length) {
    uint64_t hash = HASH_START;
    for (size_t i = 0; i < length; i++) {
        hash = hash_byte(hash, (uint8_t)chars[i]);
    }
    return hash;
}

void seal_add(text *file, const char *between, const char *after) {
    text_append(file, "checksum%s", between);
    text_append(file, "%016" PRIX64 "%s", checksum(file->chars, file->length), after);
}

bool seal_is_whole(const text *old, const text *fresh) {
    const char *after = fresh->chars + fresh->length;
    while (!strchr("0123456789ABCDEF", after[-1])) {
        after--;
    }
    size_t tail = DIGITS + strlen(after);
    if (old->length < tail) {
        return false;
    }
    text seal = {0};
    text_append(&seal, "%016" PRIX64 "%s", checksum(old->chars, old->length - tail), after);
    bool whole = memcmp(seal.chars, old->chars + old->length - tail, tail) == 0;
    text_free(&seal);
    return whole;
}
