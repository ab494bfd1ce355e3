#include "fuzz/engine/data_store.h"

#include "fuzz/system/files.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Up to this size, a pattern is kept beside the others of its option, and made with room to grow.
 */
#define SMALL_DATA ((size_t)2 << 20)

static void free_file(struct stored_file *file) {
    text_free(&file->path);
    free(file->bytes);
    *file = (struct stored_file){0};
}

void data_store_free(data_store *store) {
    for (size_t i = 0; i < TRACE_MAX_OPTIONS; i++) {
        free_file(&store->files[i]);
        for (size_t pattern = 0; pattern < PATTERN_COUNT; pattern++) {
            large_block_free(&store->generated[i][pattern].block);
        }
    }
}

static void free_large_data(data_store *store, uint32_t option) {
    free_file(&store->files[option]);
    for (size_t pattern = 0; pattern < PATTERN_COUNT; pattern++) {
        large_block *block = &store->generated[option][pattern].block;
        if (block->capacity > SMALL_DATA) {
            large_block_free(block);
        }
    }
}

static void remove_patch(struct generated_data *data, trace_pattern pattern) {
    large_block *block = &data->block;
    size_t in_use = block->size;
    large_block_use(block, block->capacity);
    for (size_t at = data->patch.offset;
         at < block->size && (at - data->patch.offset) / 4 < data->patch.count; at++) {
        block->bytes[at] = pattern_byte(pattern, (pattern_patch){0}, (uint32_t)at);
    }
    large_block_use(block, in_use);
}

static ferry_setting generate(data_store *store, uint32_t option, const trace_setting *setting) {
    struct generated_data *data = &store->generated[option][setting->pattern];
    size_t size = setting->number;
    if (size > data->block.capacity) {
        size_t room = size < SMALL_DATA / 2 ? 2 * size : size;
        if (size > SMALL_DATA) {
            free_large_data(store, option);
        }
        large_block_use(&data->block, room);
        pattern_fill(setting->pattern, data->block.bytes, room);
    } else if (data->patch.count != 0) {
        remove_patch(data, setting->pattern);
    }
    large_block_use(&data->block, size);
    data->patch = setting->patch;
    pattern_apply_patch(data->patch, data->block.bytes, size);
    return (ferry_setting){.data = data->block.bytes, .size = size};
}

static const char *read_file(const char *path, uint32_t max, struct stored_file *item) {
    uint64_t size = 0;
    path_kind kind = path_kind_of(path, &size);
    if (kind != PATH_IS_FILE) {
        return kind == PATH_IS_ABSENT ? strerror(errno) : "it is not an ordinary file";
    }
    if (size == 0 || size > max) {
        return size == 0 ? "it is empty" : "it is larger than the device takes";
    }
    FILE *file = fopen(path, "rb");
    if (!file) {
        return strerror(errno);
    }
    item->size = (size_t)size;
    item->bytes = allocate(item->size);
    size_t got = fread(item->bytes, 1, item->size, file);
    fclose(file);
    return got == item->size ? NULL : "it ended early";
}

/* A trace written on Windows may part its folders with backslashes. */
static const char *read_any_path(const char *path, uint32_t max, struct stored_file *item) {
    text portable = {0};
    text_append(&portable, "%s", path);
    if (path_kind_of(path, NULL) == PATH_IS_ABSENT) {
        for (char *at = strchr(portable.chars, '\\'); at; at = strchr(at, '\\')) {
            *at = '/';
        }
    }
    const char *cause = read_file(portable.chars, max, item);
    text_free(&portable);
    return cause;
}

static bool load(data_store *store, uint32_t index, const ferry_option *option, const char *path,
                 text *error) {
    struct stored_file *file = &store->files[index];
    if (strcmp(text_string(&file->path), path) == 0) {
        return true;
    }
    free_large_data(store, index);
    const char *cause = read_any_path(path, option->max, file);
    if (cause) {
        text_append(error, "cannot use %s as the %s: %s", path, option->name, cause);
        return false;
    }
    text_append(&file->path, "%s", path);
    return true;
}

bool data_store_settings(data_store *store, const trace_case *current, ferry_setting *settings,
                         text *error) {
    for (uint32_t i = 0; i < current->device->option_count; i++) {
        const ferry_option *option = &current->device->options[i];
        const trace_setting *setting = &current->settings[i];
        settings[i] = (ferry_setting){.number = setting->number};
        if (setting->path) {
            if (!load(store, i, option, setting->path, error)) {
                return false;
            }
            settings[i] =
                (ferry_setting){.data = store->files[i].bytes, .size = store->files[i].size};
        } else if (option->kind == FERRY_OPTION_DATA && setting->number != 0) {
            settings[i] = generate(store, i, setting);
        }
    }
    return true;
}
