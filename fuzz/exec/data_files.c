#include "fuzz/exec/data_files.h"

#include "fuzz/system/files.h"
#include "fuzz/system/program.h"

#include <errno.h>
#include <string.h>

/* Older files go while there are too many, or while they are too large. */
enum { MOST_FILES = 4 * TRACE_MAX_OPTIONS, MOST_BYTES = 64 << 20 };

typedef struct data_file {
    text source; /* all that decides the content */
    text path;
    size_t written;
} data_file;

static struct {
    const char *folder;
    bool folder_is_made;
    unsigned long files_made;
    data_file files[MOST_FILES]; /* the latest first */
    size_t count;
} store;

void data_files_begin(void) {
    store.folder = program_folder_choose("FERRY_DATA");
}

static void remove_oldest(void) {
    data_file *oldest = &store.files[--store.count];
    file_remove(oldest->path.chars);
    text_free(&oldest->source);
    text_free(&oldest->path);
}

static void make_room(size_t in_use) {
    size_t kept = 0;
    for (size_t bytes = 0; kept < store.count && kept + 1 < MOST_FILES; kept++) {
        bytes += store.files[kept].written;
        if (kept >= in_use && bytes > MOST_BYTES) {
            break;
        }
    }
    while (store.count > kept) {
        remove_oldest();
    }
}

static bool is_hole(const trace_setting *source, size_t start, size_t end) {
    uint64_t patch_end = source->patch.offset + UINT64_C(4) * source->patch.count;
    return !source->path && pattern_is_gap(source->pattern, start) &&
           (patch_end <= start || source->patch.offset >= end);
}

static bool write_file(data_file *made, const trace_setting *source, const ferry_setting *data) {
    FILE *file = program_file_create(made->path.chars);
    bool good = file != NULL;
    long skipped = 0;
    for (size_t at = 0; good && at < data->size; at += SPARSE_REACH) {
        size_t size = data->size - at < SPARSE_REACH ? data->size - at : SPARSE_REACH;
        if (at + size < data->size && is_hole(source, at, at + size)) {
            skipped += (long)size;
            continue;
        }
        good = (skipped == 0 || fseek(file, skipped, SEEK_CUR) == 0) &&
               fwrite(data->data + at, 1, size, file) == size;
        made->written += size;
        skipped = 0;
    }
    return file && fclose(file) == 0 && good;
}

static text describe(const trace_setting *source) {
    text described = {0};
    if (source->path) {
        text_append(&described, "file %s", source->path);
    } else {
        text_append(&described, "%s %X %X %X %X", pattern_name(source->pattern), source->number,
                    source->patch.offset, source->patch.word, source->patch.count);
    }
    return described;
}

bool data_files_name(const trace_setting *source, const ferry_setting *data, size_t in_use,
                     text *name, text *error) {
    data_file wanted = {.source = describe(source)};
    size_t at = 0;
    while (at < store.count && strcmp(store.files[at].source.chars, wanted.source.chars) != 0) {
        at++;
    }
    bool good = true;
    if (at < store.count) {
        text_free(&wanted.source);
        wanted = store.files[at];
    } else {
        make_room(in_use);
        at = store.count++;
        text_append(&wanted.path, "%s/%lu.bin", store.folder, ++store.files_made);
        store.folder_is_made = store.folder_is_made || program_folder_make();
        good = store.folder_is_made && write_file(&wanted, source, data);
    }
    if (!good) {
        text_append(error, "cannot write %s: %s", wanted.path.chars, strerror(errno));
    }
    memmove(&store.files[1], &store.files[0], at * sizeof wanted);
    store.files[0] = wanted;
    text_append(name, "%s", path_name(wanted.path.chars));
    return good;
}

void data_files_end(void) {
    while (store.count != 0) {
        remove_oldest();
    }
    if (store.folder_is_made) {
        folder_remove(store.folder);
    }
}
