#include "fuzz/system/posix/wanted.h"

#include "fuzz/system/library.h"

#ifndef _WIN32

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

void *library_open(const char *path, const char **cause) {
    /* Without a slash, dlopen would search the system's folders and not this one. */
    char here[1024];
    if (!strchr(path, '/') && snprintf(here, sizeof here, "./%s", path) < (int)sizeof here) {
        path = here;
    }
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    *cause = library ? NULL : dlerror();
    return library;
}

library_function library_find(void *library, const char *name) {
    library_function function = NULL;
    void *symbol = dlsym(library, name);
    memcpy(&function, &symbol, sizeof function);
    return function;
}

#endif
