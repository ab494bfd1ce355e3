#include "fuzz/cli/input_folders.h"

#include "fuzz/cli/cli.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

void corpus_inputs_path(text *out, const char *corpus, const char *device) {
    text_append(out, "%s%s/%s/inputs", corpus[0] == '-' ? "./" : "", corpus, device);
}

void kept_inputs_path(text *out, const char *folder, const char *device) {
    text_append(out, "%s%s/inputs/%s", folder[0] == '-' ? "./" : "", folder, device);
}

bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static const char *next_file(DIR *folder) {
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        if (entry->d_name[0] != '.') {
            return entry->d_name;
        }
    }
    return NULL;
}

static void close_folder(DIR *folder) {
    if (folder) {
        closedir(folder);
    }
}

size_t folder_count_files(const char *path) {
    DIR *folder = opendir(path);
    size_t count = 0;
    while (next_file(folder)) {
        count++;
    }
    close_folder(folder);
    return count;
}

bool folder_make_beside(const char *path, text *made) {
    text_append(made, "%s.XXXXXX", path);
    if (!mkdtemp(made->chars)) {
        cli_fail("cannot make a folder beside %s: %s", path, strerror(errno));
        return false;
    }
    return true;
}

/* libFuzzer names an input by its SHA-1. One that a person has named is there for a reason. */
static bool is_named_by_hash(const char *name) {
    return strlen(name) == 40 && strspn(name, "0123456789abcdef") == 40;
}

size_t folder_remove_empty_inputs(const char *path) {
    static const char hash_of_nothing[] = "da39a3ee5e6b4b0d3255bfef95601890afd80709";
    DIR *folder = opendir(path);
    size_t count = 0;
    struct stat status;
    for (const char *name; (name = next_file(folder));) {
        if (is_named_by_hash(name) && strcmp(name, hash_of_nothing) != 0 &&
            fstatat(dirfd(folder), name, &status, 0) == 0 && status.st_size == 0) {
            unlinkat(dirfd(folder), name, 0);
            count++;
        }
    }
    close_folder(folder);
    return count;
}

bool folder_move_files(const char *from, const char *to, bool replace) {
    DIR *source = opendir(from);
    DIR *target = opendir(to);
    bool moved = source && target;
    for (const char *name; moved && replace && (name = next_file(target));) {
        if (is_named_by_hash(name) && faccessat(dirfd(source), name, F_OK, 0) != 0) {
            moved = unlinkat(dirfd(target), name, 0) == 0;
        }
    }
    for (const char *name; moved && (name = next_file(source));) {
        moved = renameat(dirfd(source), name, dirfd(target), name) == 0;
    }
    if (!moved || rmdir(from) != 0) {
        cli_fail("cannot move the inputs in %s to %s: %s", from, to, strerror(errno));
        moved = false;
    }
    close_folder(source);
    close_folder(target);
    return moved;
}
