#include "fuzz/system/files.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

typedef struct gathering {
    folder_listing listing;
    size_t capacity;
} gathering;

static bool add_name(void *context, const char *name) {
    gathering *g = context;
    if (name[0] == '.') {
        return true;
    }
    if (g->listing.count == g->capacity) {
        g->capacity = 2 * g->capacity + 64;
        char **grown = realloc(g->listing.names, g->capacity * sizeof *grown);
        if (!grown) {
            return false;
        }
        g->listing.names = grown;
    }
    size_t size = strlen(name) + 1;
    char *copy = malloc(size);
    if (copy) {
        g->listing.names[g->listing.count++] = memcpy(copy, name, size);
    }
    return copy != NULL;
}

static int compare_names(const void *left, const void *right) {
    return strcmp(*(char *const *)left, *(char *const *)right);
}

bool folder_list(const char *path, folder_listing *listing) {
    gathering g = {{NULL, 0}, 0};
    bool listed = folder_visit(path, add_name, &g);
    int cause = errno;
    if (!listed) {
        folder_listing_free(&g.listing);
    } else if (g.listing.count != 0) {
        qsort(g.listing.names, g.listing.count, sizeof *g.listing.names, compare_names);
    }
    *listing = g.listing;
    errno = cause;
    return listed;
}

void folder_listing_free(folder_listing *listing) {
    for (size_t i = 0; i < listing->count; i++) {
        free(listing->names[i]);
    }
    free(listing->names);
    *listing = (folder_listing){NULL, 0};
}
