/* Text without a C library. Each function returns the new end, where it has put a zero. */
#ifndef FERRY_FUZZ_ROM_GUEST_PRINT_H
#define FERRY_FUZZ_ROM_GUEST_PRINT_H

#include <stdint.h>

char *print(char *at, const char *chars);
/* A decimal number, and then some words. */
char *print_count(char *at, uint32_t number, const char *after);
/* Some words, and then `width` bits in hexadecimal. */
char *print_hex(char *at, const char *before, uint32_t number, uint32_t width);

#endif
