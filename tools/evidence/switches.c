#include "tools/evidence/switches.h"

unsigned ferry_live_mutant;
unsigned char ferry_reached_mutants[FERRY_MOST_MUTANTS];
uint64_t ferry_largest_values[FERRY_MOST_MUTANTS];

/* The most that the next copy may move. */
static size_t room = SIZE_MAX;

static uint64_t cut(uint64_t value, unsigned width, bool is_signed) {
    uint64_t sign = (uint64_t)is_signed << (width - 1);
    return ((value & ((UINT64_C(1) << width) - 1)) ^ sign) - sign;
}

uint64_t ferry_cut(unsigned first, uint32_t widths, bool is_signed, uint64_t value) {
    uint64_t magnitude = is_signed && value >> 63 ? ~value : value;
    if (magnitude > ferry_largest_values[first]) {
        ferry_largest_values[first] = magnitude;
        for (uint32_t rest = widths, number = first; rest; rest >>= 8, number++) {
            ferry_reached_mutants[number] |= cut(value, rest & 0xFF, is_signed) != value;
        }
    }
    unsigned index = ferry_live_mutant - first;
    unsigned width = index < sizeof widths ? widths >> (8 * index) & 0xFF : 0;
    return width ? cut(value, width, is_signed) : value;
}

void *ferry_inside(const void *object, size_t size, const void *pointer) {
    size_t offset = (uintptr_t)pointer - (uintptr_t)object;
    if (offset > size) {
        __builtin_trap();
    }
    room = size - offset < room ? size - offset : room;
    return (void *)pointer;
}

static void check_copy(const void *to, const void *from, size_t size) {
    if (!to || !from || size > room) {
        __builtin_trap();
    }
    room = SIZE_MAX;
}

void *ferry_memcpy(void *to, const void *from, size_t size) {
    check_copy(to, from, size);
    return memcpy(to, from, size);
}

void *ferry_memmove(void *to, const void *from, size_t size) {
    check_copy(to, from, size);
    return memmove(to, from, size);
}

void *ferry_memset(void *to, int byte, size_t size) {
    check_copy(to, to, size);
    return memset(to, byte, size);
}
