#include "fuzz/system/posix/wanted.h"

#include "fuzz/system/pages.h"

#ifndef _WIN32

#include <sys/mman.h>

static void *map(void *at, size_t size, int flags) {
    void *pages = mmap(at, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON | flags, -1, 0);
    return pages == MAP_FAILED ? NULL : pages;
}

void *pages_get(size_t size) {
    return map(NULL, size, 0);
}

bool pages_zero(void *pages, size_t size) {
    return map(pages, size, MAP_FIXED) != NULL;
}

void pages_free(void *pages, size_t size) {
    munmap(pages, size);
}

#endif
