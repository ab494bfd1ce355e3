/* What planted code is built on. Mutants count from 1. */
#ifndef FERRY_EVIDENCE_SWITCHES_H
#define FERRY_EVIDENCE_SWITCHES_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define FERRY_MOST_MUTANTS (1 << 16)

extern unsigned ferry_live_mutant;
extern unsigned char ferry_reached_mutants[FERRY_MOST_MUTANTS];
/* Of each variable, under the number of its first cut. A negative value counts as its complement.
 */
extern uint64_t ferry_largest_values[FERRY_MOST_MUTANTS];

/* The switch of all of a variable's cuts, which are numbered from `first`, with a byte of `widths`
 * for each. A cut is reached only by a value that it would change. */
uint64_t ferry_cut(unsigned first, uint32_t widths, bool is_signed, uint64_t value);

/* Notes that `pointer`, an argument of the next copy, must keep within an object. */
void *ferry_inside(const void *object, size_t size, const void *pointer);
/* These trap on a null pointer, and on leaving a noted object. */
void *ferry_memcpy(void *to, const void *from, size_t size);
void *ferry_memmove(void *to, const void *from, size_t size);
void *ferry_memset(void *to, int byte, size_t size);

#define FERRY_MUTANT(number) (ferry_reached_mutants[number] = 1, ferry_live_mutant == (number))
#define FERRY_CUT(first, widths, is_signed, type, value)                                           \
    ((type)ferry_cut(first, widths, is_signed, (uint64_t)(type)(value)))

#ifdef FERRY_CHECK_COPIES
#define FERRY_INSIDE(object, pointer) ferry_inside(&(object), sizeof(object), pointer)
#define memcpy ferry_memcpy
#define memmove ferry_memmove
#define memset ferry_memset
#define __builtin_memcpy ferry_memcpy
#define __builtin_memmove ferry_memmove
#define __builtin_memset ferry_memset
#else
#define FERRY_INSIDE(object, pointer) (pointer)
#endif

#endif
