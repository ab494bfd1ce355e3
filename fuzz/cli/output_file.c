#include "fuzz/cli/output_file.h"

#include "fuzz/cli/cli.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *volatile unfinished[4];

void output_remove_unfinished(void) {
    for (size_t i = 0; i < FERRY_COUNT(unfinished); i++) {
        if (unfinished[i]) {
            unlink(unfinished[i]);
        }
    }
}

static void swap_unfinished(const char *old, const char *replacement) {
    for (size_t i = 0; i < FERRY_COUNT(unfinished); i++) {
        if (unfinished[i] == old) {
            unfinished[i] = replacement;
            return;
        }
    }
}

static bool fail_to_write(output_file *file) {
    cli_fail("cannot write %s: %s", file->path, strerror(errno));
    output_discard(file);
    return false;
}

static bool is_standard_output(const char *path) {
    struct stat named;
    struct stat results;
    return strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0 ||
           (stat(path, &named) == 0 && !S_ISCHR(named.st_mode) &&
            fstat(fileno(results_stream()), &results) == 0 && results_stream() != stderr &&
            named.st_dev == results.st_dev && named.st_ino == results.st_ino);
}

bool output_open(output_file *file, const char *path) {
    *file = (output_file){.path = path};
    struct stat status;
    if (is_standard_output(path)) {
        file->stream = results_give_way();
        if (!file->stream) {
            cli_fail("cannot write %s: standard output takes only one file", path);
            return false;
        }
    } else if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        file->stream = fopen(path, "wb");
    } else {
        char *resolved = realpath(path, NULL);
        text_append(&file->target, "%s", resolved ? resolved : path);
        free(resolved);
        text_append(&file->temporary, "%s.%ld.part", file->target.chars, (long)getpid());
        swap_unfinished(NULL, file->temporary.chars);
        file->stream = fopen(file->temporary.chars, "wb");
    }
    return file->stream || fail_to_write(file);
}

bool output_commit(output_file *file) {
    bool written = !ferror(file->stream);
    written = fclose(file->stream) == 0 && written;
    file->stream = NULL;
    if (!written ||
        (file->temporary.length != 0 && rename(file->temporary.chars, file->target.chars) != 0)) {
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
        unlink(file->temporary.chars);
        swap_unfinished(file->temporary.chars, NULL);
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
    struct stat output;
    struct stat input;
    for (int i = 0; i < input_count; i++) {
        if (stat(path, &output) == 0 && stat(inputs[i], &input) == 0 &&
            output.st_dev == input.st_dev && output.st_ino == input.st_ino) {
            cli_fail("writing %s would replace the input %s", path, inputs[i]);
            return false;
        }
    }
    return true;
}

bool output_make_folder(const char *path) {
    text partial = {0};
    text_append(&partial, "%s/", path);
    bool made = true;
    for (char *slash = strchr(partial.chars + 1, '/'); slash && made;
         slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        made = mkdir(partial.chars, 0777) == 0 || errno == EEXIST;
        *slash = '/';
    }
    made = made && access(partial.chars, W_OK) == 0;
    if (!made) {
        cli_fail("cannot write in the folder %s: %s", path, strerror(errno));
    }
    text_free(&partial);
    return made;
}
