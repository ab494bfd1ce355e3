#include "fuzz/system/library.h"

#ifdef _WIN32

#include "fuzz/system/windows/win32.h"

#include "fuzz/system/files.h"

#include <stdlib.h>
#include <string.h>

static const char *meaning_of(DWORD error) {
    switch (error) {
    case ERROR_MOD_NOT_FOUND: return "a DLL that it needs is neither beside it nor on the PATH";
    case ERROR_PROC_NOT_FOUND: return "a DLL that it needs lacks a function";
    case ERROR_BAD_EXE_FORMAT:
        return sizeof(void *) == 8 ? "it is not a 64-bit DLL for this processor"
                                   : "it is not a 32-bit DLL for this processor";
    case ERROR_DLL_INIT_FAILED: return "its start-up code failed";
    default: return "Windows cannot load it";
    }
}

void *library_open(const char *path, const char **cause) {
    static char message[1024];
    *cause = message;
    char *whole = path_resolve(path);
    if (!whole) {
        snprintf(message, sizeof message, "%s: %s", path, strerror(errno));
        return NULL;
    }
    /* The DLLs that it needs are looked for beside it. */
    HMODULE library = LoadLibraryExA(whole, NULL, LOAD_WITH_ALTERED_SEARCH_PATH);
    DWORD error = GetLastError();
    snprintf(message, sizeof message, "%s: %s (error %lu)", path, meaning_of(error), error);
    free(whole);
    return library;
}

library_function library_find(void *library, const char *name) {
    return (library_function)GetProcAddress(library, name);
}

#endif
