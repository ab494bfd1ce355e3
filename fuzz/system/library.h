/* Shared libraries. */
#ifndef FERRY_FUZZ_SYSTEM_LIBRARY_H
#define FERRY_FUZZ_SYSTEM_LIBRARY_H

typedef void (*library_function)(void);

/* Loads this very file, for good; no folders are searched. After NULL, `*cause` says why, and
 * lasts until the next call. */
void *library_open(const char *path, const char **cause);
/* NULL if it is not exported. The caller casts it to its real type. */
library_function library_find(void *library, const char *name);

#endif
