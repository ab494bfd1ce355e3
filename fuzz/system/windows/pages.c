#include "fuzz/system/pages.h"

#ifdef _WIN32

#include "fuzz/system/windows/win32.h"

void *pages_get(size_t size) {
    return VirtualAlloc(NULL, size, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
}

bool pages_zero(void *pages, size_t size) {
    return VirtualFree(pages, size, MEM_DECOMMIT) &&
           VirtualAlloc(pages, size, MEM_COMMIT, PAGE_READWRITE);
}

void pages_free(void *pages, size_t size) {
    (void)size;
    VirtualFree(pages, 0, MEM_RELEASE);
}

#endif
