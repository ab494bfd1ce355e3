#include "fuzz/cli/input_folders.h"

#include "fuzz/cli/cli.h"
#include "fuzz/system/files.h"
#include "fuzz/system/self.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

void corpus_inputs_path(text *out, const char *corpus, const char *device) {
    text_append(out, "%s%s/%s/inputs", corpus[0] == '-' ? "./" : "", corpus, device);
}

void kept_inputs_path(text *out, const char *folder, const char *device) {
    text_append(out, "%s%s/inputs/%s", folder[0] == '-' ? "./" : "", folder, device);
}

bool is_folder(const char *path) {
    return path_kind_of(path, NULL) == PATH_IS_FOLDER;
}

const char *path_in(text *path, const char *folder, const char *name) {
    text_cut(path, 0);
    text_append(path, "%s/%s", folder, name);
    return path->chars;
}

size_t folder_count_files(const char *path) {
    folder_listing listing;
    folder_list(path, &listing);
    size_t count = listing.count;
    folder_listing_free(&listing);
    return count;
}

bool folder_make_beside(const char *path, text *made) {
    for (unsigned attempt = 0;; attempt++) {
        text_cut(made, 0);
        text_append(made, "%s.%ld-%u", path, self_id(), attempt);
        if (folder_make(made->chars)) {
            return true;
        }
        if (errno != EEXIST) {
            cli_fail("cannot make a folder beside %s: %s", path, strerror(errno));
            return false;
        }
    }
}

/* libFuzzer names an input by its SHA-1. One that a person has named is there for a reason. */
static bool is_named_by_hash(const char *name) {
    return strlen(name) == 40 && strspn(name, "0123456789abcdef") == 40;
}

size_t folder_remove_empty_inputs(const char *path) {
    static const char hash_of_nothing[] = "da39a3ee5e6b4b0d3255bfef95601890afd80709";
    folder_listing listing;
    folder_list(path, &listing);
    text file = {0};
    size_t count = 0;
    for (size_t i = 0; i < listing.count; i++) {
        const char *name = listing.names[i];
        uint64_t size = 0;
        if (is_named_by_hash(name) && strcmp(name, hash_of_nothing) != 0 &&
            path_kind_of(path_in(&file, path, name), &size) == PATH_IS_FILE && size == 0) {
            file_remove(file.chars);
            count++;
        }
    }
    text_free(&file);
    folder_listing_free(&listing);
    return count;
}

bool folder_move_files(const char *from, const char *to, bool replace) {
    folder_listing coming = {NULL, 0};
    folder_listing there = {NULL, 0};
    text source = {0};
    text target = {0};
    bool moved = folder_list(from, &coming) && folder_list(to, &there);
    for (size_t i = 0; moved && replace && i < there.count; i++) {
        const char *name = there.names[i];
        if (is_named_by_hash(name) &&
            path_kind_of(path_in(&source, from, name), NULL) == PATH_IS_ABSENT) {
            moved = file_remove(path_in(&target, to, name));
        }
    }
    for (size_t i = 0; moved && i < coming.count; i++) {
        moved = file_replace(path_in(&source, from, coming.names[i]),
                             path_in(&target, to, coming.names[i]));
    }
    if (!moved || !folder_remove(from)) {
        cli_fail("cannot move the inputs in %s to %s: %s", from, to, strerror(errno));
        moved = false;
    }
    text_free(&source);
    text_free(&target);
    folder_listing_free(&coming);
    folder_listing_free(&there);
    return moved;
}
