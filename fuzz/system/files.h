/* Paths, files and folders. Paths are UTF-8. A call that fails sets errno. */
#ifndef FERRY_FUZZ_SYSTEM_FILES_H
#define FERRY_FUZZ_SYSTEM_FILES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* What follows the last folder, or the drive. */
const char *path_name(const char *path);
/* Whether it means the same from any folder. */
bool path_is_absolute(const char *path);
/* The absolute path of something that exists, with links followed, or NULL. The caller frees it. */
char *path_resolve(const char *path);

typedef enum path_kind {
    PATH_IS_ABSENT,
    PATH_IS_FILE,
    PATH_IS_FOLDER,
    PATH_IS_SPECIAL /* a pipe or a device */
} path_kind;

/* `size` may be NULL. */
path_kind path_kind_of(const char *path, uint64_t *size);
/* Whether two paths lead to one file that exists. */
bool paths_meet(const char *left, const char *right);
/* Whether the path leads to the file or pipe that the stream writes. */
bool path_meets_stream(const char *path, FILE *stream);

/* Opens a new file for writing, such that it can be removed while it is open. */
FILE *file_create(const char *path);
/* Renames a file, over any other of that name. */
bool file_replace(const char *from, const char *to);
/* Safe in a signal handler. */
bool file_remove(const char *path);

/* Fails with EEXIST if the name is taken. */
bool folder_make(const char *path);
bool folder_remove(const char *path);
bool folder_is_writable(const char *path);
/* Calls `visit` with each name in a folder, in no order, until it returns false. */
bool folder_visit(const char *path, bool (*visit)(void *context, const char *name), void *context);

/* All zeros is an empty listing. */
typedef struct folder_listing {
    char **names;
    size_t count;
} folder_listing;

/* The names in a folder that do not start with a dot, sorted. After a failure it is empty. */
bool folder_list(const char *path, folder_listing *listing);
void folder_listing_free(folder_listing *listing);

#endif
