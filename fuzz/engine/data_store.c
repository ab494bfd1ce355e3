#include "fuzz/engine/data_store.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define STORE_MAX_BYTES ((size_t)64 << 20)
#define LARGEST_ITEM ((uint32_t)2 << 20)

static void free_items(data_store *store) {
    for (size_t i = 0; i < store->count; i++) {
        text_free(&store->items[i].path);
        free(store->items[i].bytes);
    }
    store->count = 0;
    store->total_size = 0;
}

void data_store_free(data_store *store) {
    free_items(store);
    for (size_t i = 0; i < FERRY_COUNT(store->large); i++) {
        large_block_free(&store->large[i].block);
    }
}

static const uint8_t *large_data(struct large_data *data, const trace_setting *setting) {
    large_block *block = &data->block;
    if (data->pattern != setting->pattern) {
        large_block_free(block);
    }
    /* The last patch may lie past the new end. */
    large_block_use(block, block->capacity);
    for (size_t at = data->patch.offset;
         at < block->size && (at - data->patch.offset) / 4 < data->patch.count; at++) {
        block->bytes[at] = pattern_byte(data->pattern, (pattern_patch){0}, (uint32_t)at);
    }
    if (large_block_use(block, setting->number)) {
        pattern_fill(setting->pattern, block->bytes, block->size);
    }
    pattern_apply_patch(setting->patch, block->bytes, block->size);
    data->pattern = setting->pattern;
    data->patch = setting->patch;
    return block->bytes;
}

static bool is_large(const trace_setting *setting) {
    return !setting->path && setting->number > LARGEST_ITEM;
}

static const struct stored_data *find(const data_store *store, const trace_setting *setting) {
    for (size_t i = 0; i < store->count; i++) {
        const struct stored_data *item = &store->items[i];
        if (setting->path ? strcmp(text_string(&item->path), setting->path) == 0
                          : item->path.length == 0 && item->pattern == setting->pattern &&
                                item->size == setting->number &&
                                memcmp(&item->patch, &setting->patch, sizeof item->patch) == 0) {
            return item;
        }
    }
    return NULL;
}

static const char *read_file(const char *path, uint32_t max, struct stored_data *item) {
    struct stat status;
    if (stat(path, &status) != 0) {
        return strerror(errno);
    }
    if (!S_ISREG(status.st_mode)) {
        return "it is not an ordinary file";
    }
    if (status.st_size == 0 || (uint64_t)status.st_size > max) {
        return status.st_size == 0 ? "it is empty" : "it is larger than the device takes";
    }
    FILE *file = fopen(path, "rb");
    if (!file) {
        return strerror(errno);
    }
    item->size = (size_t)status.st_size;
    item->bytes = allocate(item->size);
    size_t got = fread(item->bytes, 1, item->size, file);
    fclose(file);
    return got == item->size ? NULL : "it ended early";
}

/* A trace written on Windows may part its folders with backslashes. */
static const char *read_any_path(const char *path, uint32_t max, struct stored_data *item) {
    struct stat status;
    text portable = {0};
    text_append(&portable, "%s", path);
    if (stat(path, &status) != 0) {
        for (char *at = strchr(portable.chars, '\\'); at; at = strchr(at, '\\')) {
            *at = '/';
        }
    }
    const char *cause = read_file(portable.chars, max, item);
    text_free(&portable);
    return cause;
}

static bool add(data_store *store, const ferry_option *option, const trace_setting *setting,
                text *error) {
    struct stored_data item = {
        .pattern = setting->pattern, .patch = setting->patch, .size = setting->number};
    if (setting->path) {
        const char *cause = read_any_path(setting->path, option->max, &item);
        if (cause) {
            text_append(error, "cannot use %s as the %s: %s", setting->path, option->name, cause);
            free(item.bytes);
            return false;
        }
        text_append(&item.path, "%s", setting->path);
    } else {
        item.bytes = allocate(item.size);
        pattern_fill(item.pattern, item.bytes, item.size);
        pattern_apply_patch(item.patch, item.bytes, item.size);
    }
    store->items[store->count++] = item;
    store->total_size += item.size;
    return true;
}

static bool names_data(const trace_case *current, uint32_t option) {
    const trace_setting *setting = &current->settings[option];
    return current->device->options[option].kind == FERRY_OPTION_DATA &&
           (setting->path || setting->number != 0);
}

bool data_store_settings(data_store *store, const trace_case *current, ferry_setting *settings,
                         text *error) {
    const ferry_device *device = current->device;
    bool crowded = store->total_size > STORE_MAX_BYTES ||
                   store->count + TRACE_MAX_OPTIONS > FERRY_COUNT(store->items);
    for (uint32_t i = 0; crowded && i < device->option_count; i++) {
        const trace_setting *setting = &current->settings[i];
        if (names_data(current, i) && !is_large(setting) && !find(store, setting)) {
            free_items(store);
        }
    }
    for (uint32_t i = 0; i < device->option_count; i++) {
        const trace_setting *setting = &current->settings[i];
        settings[i] = (ferry_setting){.number = setting->number};
        if (names_data(current, i) && is_large(setting)) {
            settings[i] = (ferry_setting){.data = large_data(&store->large[i], setting),
                                          .size = setting->number};
        } else if (names_data(current, i)) {
            if (!find(store, setting) && !add(store, &device->options[i], setting, error)) {
                return false;
            }
            const struct stored_data *item = find(store, setting);
            settings[i] = (ferry_setting){.data = item->bytes, .size = item->size};
        }
    }
    return true;
}
