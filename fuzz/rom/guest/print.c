#include "fuzz/rom/guest/print.h"

char *print(char *at, const char *chars) {
    while ((*at = *chars++) != '\0') {
        at++;
    }
    return at;
}

char *print_count(char *at, uint32_t number, const char *after) {
    char digits[11];
    char *first = &digits[10];
    *first = '\0';
    do {
        *--first = (char)('0' + number % 10);
        number /= 10;
    } while (number != 0);
    return print(print(at, first), after);
}

char *print_hex(char *at, const char *before, uint32_t number, uint32_t width) {
    at = print(at, before);
    for (uint32_t left = (width + 3) / 4; left != 0; left--) {
        *at++ = "0123456789ABCDEF"[number >> 4 * (left - 1) & 0xF];
    }
    return print(at, "");
}
