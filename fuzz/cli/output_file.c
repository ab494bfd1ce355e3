#include "fuzz/cli/output_file.h"

#include "fuzz/cli/cli.h"
#include "fuzz/system/files.h"
#include "fuzz/system/self.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static unfinished_files own_list;
static unfinished_files *unfinished = &own_list;

void output_list_unfinished_in(unfinished_files *list) {
    unfinished = list ? list : &own_list;
}

void output_remove_unfinished(void) {
    for (size_t i = 0; i < FERRY_COUNT(unfinished->paths); i++) {
        if (unfinished->listed[i]) {
            file_remove(unfinished->paths[i]);
        }
    }
}

static void list_as_unfinished(const text *path) {
    for (size_t i = 0; i < FERRY_COUNT(unfinished->paths); i++) {
        if (!unfinished->listed[i] && path->length < sizeof unfinished->paths[i]) {
            volatile char *copy =
                unfinished->paths[i]; /* so that it is whole before it is listed */
            for (size_t at = 0; at <= path->length; at++) {
                copy[at] = path->chars[at];
            }
            unfinished->listed[i] = true;
            return;
        }
    }
}

static void unlist(const char *path) {
    for (size_t i = 0; i < FERRY_COUNT(unfinished->paths); i++) {
        unfinished->listed[i] = unfinished->listed[i] && strcmp(unfinished->paths[i], path) != 0;
    }
}

static bool fail_to_write(output_file *file) {
    cli_fail("cannot write %s: %s", file->path, strerror(errno));
    output_discard(file);
    return false;
}

static bool is_standard_output(const char *path) {
    return strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0 ||
           (results_stream() != stderr && path_meets_stream(path, results_stream()));
}

bool output_open(output_file *file, const char *path) {
    *file = (output_file){.path = path};
    path_kind kind = path_kind_of(path, NULL);
    if (is_standard_output(path)) {
        file->stream = results_give_way();
        if (!file->stream) {
            cli_fail("cannot write %s: standard output takes only one file", path);
            return false;
        }
    } else if (kind != PATH_IS_FILE && kind != PATH_IS_ABSENT) {
        file->stream = fopen(path, "wb");
    } else {
        char *resolved = path_resolve(path);
        text_append(&file->target, "%s", resolved ? resolved : path);
        free(resolved);
        text_append(&file->temporary, "%s.%ld.part", file->target.chars, self_id());
        list_as_unfinished(&file->temporary);
        file->stream = file_create(file->temporary.chars);
    }
    return file->stream || fail_to_write(file);
}

bool output_commit(output_file *file) {
    bool written = !ferror(file->stream);
    written = fclose(file->stream) == 0 && written;
    file->stream = NULL;
    if (!written ||
        (file->temporary.length != 0 && !file_replace(file->temporary.chars, file->target.chars))) {
        return fail_to_write(file);
    }
    output_discard(file);
    return true;
}

void output_discard(output_file *file) {
    if (file->stream) {
        fclose(file->stream);
        file->stream = NULL;
    }
    if (file->temporary.length != 0) {
        file_remove(file->temporary.chars);
        unlist(file->temporary.chars);
    }
    text_free(&file->temporary);
    text_free(&file->target);
}

bool output_write(const char *path, const void *bytes, size_t size) {
    output_file file;
    if (!output_open(&file, path)) {
        return false;
    }
    fwrite(bytes, 1, size, file.stream);
    return output_commit(&file);
}

bool output_spares(const char *path, char *const *inputs, int input_count) {
    for (int i = 0; i < input_count; i++) {
        if (paths_meet(path, inputs[i])) {
            cli_fail("writing %s would replace the input %s", path, inputs[i]);
            return false;
        }
    }
    return true;
}

static bool make_with_parents(const char *path) {
    path_kind kind = path_kind_of(path, NULL);
    if (kind != PATH_IS_ABSENT) {
        errno = ENOTDIR;
        return kind == PATH_IS_FOLDER;
    }
    size_t name_at = (size_t)(path_name(path) - path);
    text parent = {0};
    text_add(&parent, path, name_at > 1 ? name_at - 1 : 0);
    bool made = parent.length == 0 || make_with_parents(parent.chars);
    text_free(&parent);
    return made && (folder_make(path) || errno == EEXIST);
}

bool output_make_folder(const char *path) {
    bool made = make_with_parents(path) && folder_is_writable(path);
    if (!made) {
        cli_fail("cannot write in the folder %s: %s", path, strerror(errno));
    }
    return made;
}
