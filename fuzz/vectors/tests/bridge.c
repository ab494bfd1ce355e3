/* A Node add-on that lets bridge.mjs call the first device of a plugin. */
#include "ferry/device.h"

#include <dlfcn.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The little of Node's stable C interface that is used, so that no package of headers is needed. */
typedef void *handle;
int napi_create_double(handle env, double number, handle *result);
int napi_create_function(handle env, const char *name, size_t length,
                         handle (*function)(handle env, handle info), void *data, handle *result);
int napi_get_cb_info(handle env, handle info, size_t *count, handle *arguments, handle *self,
                     void **data);
int napi_get_typedarray_info(handle env, handle array, int *type, size_t *length, void **data,
                             handle *buffer, size_t *offset);
int napi_get_value_double(handle env, handle value, double *result);
int napi_throw_error(handle env, const char *code, const char *message);
handle napi_register_module_v1(handle env, handle exports);

/* bridge.mjs has the same list. */
enum { OPEN, OPTION, INIT, READ, WRITE, GET, SET, ADVANCE, RESET, SAVE, LOAD };

static const ferry_device *device;
static void *self;
static ferry_setting settings[16];

typedef struct request {
    ferry_time now;
    uint32_t numbers[4];
    void *array;
    size_t length;
} request;

/* Any plugin that was open is closed, so that a planted one reads FERRY_FAULTS afresh. */
static ferry_error open_plugin(const char *path) {
    static void *library;
    if (library) {
        dlclose(library);
    }
    library = dlopen(path, RTLD_NOW);
    const ferry_plugin *(*entry)(void) = NULL;
    *(void **)&entry = library ? dlsym(library, "ferry_plugin_entry") : NULL;
    if (!entry) {
        return dlerror();
    }
    device = entry()->devices[0];
    free(self);
    self = malloc(device->size);
    return NULL;
}

static double perform(int what, const request *r, ferry_error *error) {
    const uint32_t *n = r->numbers;
    ferry_time next = 0;
    switch (what) {
    case OPEN: *error = open_plugin(r->array); break;
    case OPTION: settings[n[0]] = (ferry_setting){n[1], r->array, r->length}; break;
    case INIT:
        memset(self, 0, device->size);
        *error = device->init(self, &(ferry_setup){settings, r->array, r->length});
        break;
    case READ: return device->read(self, r->now, n[0], n[1], n[2]);
    case WRITE: device->write(self, r->now, n[0], n[1], n[2], n[3]); break;
    case GET: return device->get(self, r->now, n[0], n[1]);
    case SET: *error = device->set(self, r->now, n[0], r->array, (uint32_t)r->length); break;
    case ADVANCE:
        next = device->advance ? device->advance(self, r->now) : FERRY_NEVER;
        return next == FERRY_NEVER ? INFINITY : (double)next;
    case RESET: device->reset(self, r->now); break;
    case SAVE: return (double)device->save(self, r->array, r->length);
    default: *error = device->load(self, r->array, r->length);
    }
    return 0;
}

/* call(what, now, array or null, number...) */
static handle call(handle env, handle info) {
    handle arguments[7];
    size_t count = FERRY_COUNT(arguments);
    double numbers[FERRY_COUNT(arguments)] = {0};
    napi_get_cb_info(env, info, &count, arguments, NULL, NULL);
    for (size_t i = 0; i < count; i++) {
        napi_get_value_double(env, arguments[i], &numbers[i]);
    }
    request r = {.now = (ferry_time)numbers[1]};
    for (size_t i = 0; i < FERRY_COUNT(r.numbers); i++) {
        r.numbers[i] = (uint32_t)numbers[3 + i];
    }
    napi_get_typedarray_info(env, arguments[2], NULL, &r.length, &r.array, NULL, NULL);
    ferry_error error = NULL;
    handle result = NULL;
    napi_create_double(env, perform((int)numbers[0], &r, &error), &result);
    if (error) {
        napi_throw_error(env, NULL, error);
    }
    return result;
}

handle napi_register_module_v1(handle env, handle exports) {
    napi_create_function(env, "", 0, call, NULL, &exports);
    return exports;
}
