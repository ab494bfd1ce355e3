#include "fuzz/replay/corpus.h"

#include "fuzz/replay/ensemble.h"
#include "fuzz/replay/host.h"
#include "fuzz/replay/image.h"
#include "fuzz/replay/large_cases.h"
#include "fuzz/replay/limits.h"
#include "fuzz/replay/traces.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define LIMITS_ENDING ".limits"

void replay_give_up(const char *what, const char *cause) {
    fprintf(stderr, "%s: %s\n", what, cause);
    fflush(NULL);
    _Exit(2);
}

static FILE *open_file(const char *path, const char *mode) {
    FILE *file = fopen(path, mode);
    if (!file) {
        replay_give_up(path, strerror(errno));
    }
    return file;
}

/* The contents are followed by a zero byte. */
static uint8_t *read_file(const char *path, size_t *size) {
    FILE *file = open_file(path, "rb");
    uint8_t *bytes = NULL;
    *size = 0;
    for (size_t capacity = 1 << 14; !bytes || !feof(file); capacity *= 2) {
        bytes = reallocate(bytes, capacity + 1);
        *size += fread(bytes + *size, 1, capacity - *size, file);
        if (ferror(file)) {
            replay_give_up(path, strerror(errno));
        }
    }
    fclose(file);
    bytes[*size] = 0;
    return bytes;
}

static bool ends_with(const char *path, size_t length, const char *ending) {
    size_t size = strlen(ending);
    return length >= size && memcmp(path + length - size, ending, size) == 0;
}

/* Whether the file is in the folder `name`, followed by `below`, such as "/inputs". */
static bool is_in(const char *path, const char *name, const char *below) {
    const char *slash = strrchr(path, '/');
    size_t length = slash ? (size_t)(slash - path) : 0;
    if (!ends_with(path, length, below)) {
        return false;
    }
    length -= strlen(below);
    return ends_with(path, length, name) &&
           (length == strlen(name) || path[length - strlen(name) - 1] == '/');
}

static void run_trace(corpus_replay *r, const ferry_device *device, const char *path) {
    FILE *file = open_file(path, "rb");
    replay_trace(file, path);
    if (r->asks_oracle) {
        rewind(file);
        replay_trace_on_oracle(file, path, &r->rules[device_index(device)]);
    }
    fclose(file);
}

static text limits;
static const char *pinned_limits;

static _Noreturn void fail_limits(void) {
    size_t at = 0;
    unsigned line = 1;
    for (; at < limits.length && limits.chars[at] == pinned_limits[at]; at++) {
        line += limits.chars[at] == '\n';
    }
    check_fail("line %u: other states are saved or loaded now; if that is meant, replay with --pin",
               line);
}

static void add_limits(const ferry_device *device, void *self, saved_state state) {
    if (self) {
        limits_describe(&limits, device, self, state);
        if (pinned_limits && strncmp(pinned_limits, limits.chars, limits.length) != 0) {
            fail_limits();
        }
    }
}

static void write_limits(const char *path) {
    FILE *file = open_file(path, "wb");
    if (fputs(text_string(&limits), file) < 0 || fclose(file) != 0) {
        replay_give_up(path, strerror(errno));
    }
}

static void run_limits(corpus_replay *r, const ferry_device *device, const char *path) {
    size_t size = 0;
    char *pinned = r->pins ? NULL : (char *)read_file(path, &size);
    text trace = {0};
    text_append(&trace, "%.*s.trace", (int)(strlen(path) - strlen(LIMITS_ENDING)), path);
    void (*watcher)(const ferry_device *, void *, saved_state) = ensemble_watcher;
    ensemble_watcher = add_limits;
    pinned_limits = pinned;
    text_append(&limits, "# Written by the replay's --pin. For the state that each case of the "
                         "trace leaves:\n# offset: the values that load there = the bytes saved\n");
    run_trace(r, device, trace.chars);
    ensemble_watcher = watcher;
    if (r->pins) {
        write_limits(path);
    } else if (limits.length != size) {
        fail_limits();
    }
    text_free(&limits);
    text_free(&trace);
    free(pinned);
}

static bool is_suite_of(const ferry_device *device, const char *path) {
    const char *name = strrchr(path, '/');
    return name && strcmp(name, "/index.suite") == 0 && is_in(path, device->name, "/suite");
}

static bool run_device_file(corpus_replay *r, const ferry_device *device, const char *path) {
    if (is_in(path, device->name, "/inputs")) {
        size_t size = 0;
        uint8_t *bytes = read_file(path, &size);
        replay_device_input(device, bytes, size, &r->rules[device_index(device)]);
        free(bytes);
    } else if (is_in(path, device->name, "") && ends_with(path, strlen(path), ".trace")) {
        run_trace(r, device, path);
    } else if (is_in(path, device->name, "") && ends_with(path, strlen(path), LIMITS_ENDING)) {
        run_limits(r, device, path);
    } else if (is_suite_of(device, path)) {
        replay_large_cases(device, path);
    } else {
        return false;
    }
    return true;
}

static bool run_split_input(const corpus_replay *r, const char *path,
                            void (*run)(const split_input *)) {
    size_t size = 0;
    uint8_t *bytes = read_file(path, &size);
    split_input parts = input_split(bytes, size);
    bool wanted = !r->only || r->only == (run == replay_image_input ? image_subject()->description
                                                                    : split_input_device(&parts));
    if (wanted) {
        run(&parts);
    }
    free(bytes);
    return wanted;
}

bool replay_corpus_file(corpus_replay *r, const char *path) {
    check_place = path;
    for (uint32_t i = 0; i < DEVICE_COUNT; i++) {
        if ((!r->only || r->only == subjects[i].description) &&
            run_device_file(r, subjects[i].description, path)) {
            return true;
        }
    }
    if (is_in(path, "state", "/inputs")) {
        return run_split_input(r, path, replay_state_input);
    }
    if (is_in(path, "image", "/inputs")) {
        return run_split_input(r, path, replay_image_input);
    }
    if (is_in(path, "host", "/inputs")) {
        return run_split_input(r, path, replay_host_input);
    }
    if (r->only || !is_in(path, "trace", "/inputs")) {
        return false;
    }
    FILE *file = open_file(path, "rb");
    replay_trace_input(file);
    fclose(file);
    return true;
}
