#include "fuzz/system/posix/wanted.h"

#include "fuzz/system/files.h"

#ifndef _WIN32

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool path_is_absolute(const char *path) {
    return path[0] == '/';
}

char *path_resolve(const char *path) {
    return realpath(path, NULL);
}

path_kind path_kind_of(const char *path, uint64_t *size) {
    struct stat status;
    if (stat(path, &status) != 0) {
        return PATH_IS_ABSENT;
    }
    if (size) {
        *size = (uint64_t)status.st_size;
    }
    return S_ISREG(status.st_mode)   ? PATH_IS_FILE
           : S_ISDIR(status.st_mode) ? PATH_IS_FOLDER
                                     : PATH_IS_SPECIAL;
}

static bool are_one_file(const struct stat *left, const struct stat *right) {
    return left->st_dev == right->st_dev && left->st_ino == right->st_ino;
}

bool paths_meet(const char *left, const char *right) {
    struct stat first;
    struct stat second;
    return stat(left, &first) == 0 && stat(right, &second) == 0 && are_one_file(&first, &second);
}

bool path_meets_stream(const char *path, FILE *stream) {
    struct stat named;
    struct stat opened;
    return stat(path, &named) == 0 && !S_ISCHR(named.st_mode) &&
           fstat(fileno(stream), &opened) == 0 && are_one_file(&named, &opened);
}

FILE *file_create(const char *path) {
    return fopen(path, "wb");
}

bool file_replace(const char *from, const char *to) {
    return rename(from, to) == 0;
}

bool file_remove(const char *path) {
    return unlink(path) == 0;
}

bool folder_make(const char *path) {
    return mkdir(path, 0777) == 0;
}

bool folder_remove(const char *path) {
    return rmdir(path) == 0;
}

bool folder_is_writable(const char *path) {
    return access(path, W_OK) == 0;
}

bool folder_visit(const char *path, bool (*visit)(void *context, const char *name), void *context) {
    DIR *folder = opendir(path);
    if (!folder) {
        return false;
    }
    const struct dirent *entry = NULL;
    do {
        errno = 0;
        entry = readdir(folder);
    } while (entry && visit(context, entry->d_name));
    int cause = errno;
    closedir(folder);
    errno = cause;
    return !entry && cause == 0;
}

#endif
