/* What every file in plugin/ may rely on. */
#ifndef FERRY_COMMON_INTERNAL_H
#define FERRY_COMMON_INTERNAL_H

#include <stddef.h>

/* Marks the declaration of a function shared between files. The one-file build makes it static. */
#ifndef FERRY_INTERNAL
#define FERRY_INTERNAL
#endif

/* Even a freestanding compiler needs these, but it need not have their header. */
#if __STDC_HOSTED__
#include <string.h>
#else
void *memcpy(void *to, const void *from, size_t size);
void *memmove(void *to, const void *from, size_t size);
void *memset(void *to, int byte, size_t size);
int memcmp(const void *left, const void *right, size_t size);
#endif

#endif
