/* The planted device as a plugin, with the faults and the clock that FERRY_FAULTS names. */
#include <stdio.h>
#include <stdlib.h>

#include "tools/faults/clock.h"
#include "tools/faults/switches.h"

static wrong_clock device_clock = {.eighths = CLOCK_RIGHT};

static void start(ferry_time now) {
    device_clock = clock_start(device_clock.eighths, now);
    for (size_t i = 0; fault_names[i]; i++) {
        if (fault_is_on[i]) {
            memset(fault_states[i], 0, sizeof fault_states[i]);
        }
    }
}

static ferry_error wrapped_init(void *self, const ferry_setup *setup) {
    start(0);
    return fault_device->init(self, setup);
}

static void wrapped_reset(void *self, ferry_time now) {
    start(now);
    fault_device->reset(self, now);
}

static uint32_t wrapped_read(void *self, ferry_time now, uint32_t port, uint32_t address,
                             uint32_t width) {
    return fault_device->read(self, clock_to_device(&device_clock, now), port, address, width);
}

static void wrapped_write(void *self, ferry_time now, uint32_t port, uint32_t address,
                          uint32_t width, uint32_t value) {
    fault_device->write(self, clock_to_device(&device_clock, now), port, address, width, value);
}

static ferry_time wrapped_advance(void *self, ferry_time now) {
    ferry_time next = fault_device->advance(self, clock_to_device(&device_clock, now));
    return clock_to_host(&device_clock, next);
}

static ferry_error wrapped_set(void *self, ferry_time now, uint32_t input, const uint32_t *values,
                               uint32_t count) {
    return fault_device->set(self, clock_to_device(&device_clock, now), input, values, count);
}

static uint32_t wrapped_get(void *self, ferry_time now, uint32_t output, uint32_t offset) {
    return fault_device->get(self, clock_to_device(&device_clock, now), output, offset);
}

/* A saved state starts with the clock and the states of the faults that are on. Copies them to
 * `out` or from `in`, if either is given, and returns their size. */
static size_t move_prefix(uint8_t *out, const uint8_t *in) {
    size_t at = 0;
    for (size_t i = 0; i == 0 || fault_names[i - 1]; i++) {
        void *part = i == 0 ? (void *)&device_clock : fault_states[i - 1];
        size_t size = i == 0 ? sizeof device_clock : fault_is_on[i - 1] * sizeof fault_states[0];
        if (out) {
            memcpy(out + at, part, size);
        } else if (in) {
            memcpy(part, in + at, size);
        }
        at += size;
    }
    return at;
}

static size_t wrapped_save(const void *self, uint8_t *state, size_t capacity) {
    size_t prefix = move_prefix(NULL, NULL);
    if (capacity < prefix) {
        return prefix + fault_device->save(self, state, 0);
    }
    size_t size = prefix + fault_device->save(self, state + prefix, capacity - prefix);
    return size <= capacity ? size - prefix + move_prefix(state, NULL) : size;
}

static ferry_error wrapped_load(void *self, const uint8_t *state, size_t size) {
    size_t prefix = move_prefix(NULL, NULL);
    if (size < prefix) {
        return "the saved state is cut short";
    }
    ferry_error error = fault_device->load(self, state + prefix, size - prefix);
    if (!error) {
        move_prefix(NULL, state);
    }
    return error;
}

static bool switch_on(const char *name) {
    for (size_t i = 0; fault_names[i]; i++) {
        if (strcmp(name, fault_names[i]) == 0) {
            fault_is_on[i] = true;
            return true;
        }
    }
    return fault_device->advance && clock_find(name, &device_clock.eighths);
}

/* A misspelt name ends the program, or it would pass for a fault that nothing can see. */
static void read_switches(const char *list) {
    while (list && *list) {
        char name[128];
        size_t length = strcspn(list, ",");
        snprintf(name, sizeof name, "%.*s", (int)length, list);
        if (!switch_on(name)) {
            fprintf(stderr, "FERRY_FAULTS: %s has no fault `%s`\n", fault_device->name, name);
            exit(2);
        }
        list += length + (list[length] == ',');
    }
}

const ferry_plugin *ferry_plugin_entry(void) {
    static ferry_device device;
    static const ferry_device *const devices[] = {&device};
    static const ferry_plugin plugin = {FERRY_INTERFACE_VERSION, "planted", "1", devices, 1};
    read_switches(getenv("FERRY_FAULTS"));
    device = *fault_device;
    device.init = wrapped_init;
    device.reset = wrapped_reset;
    device.read = wrapped_read;
    device.write = wrapped_write;
    device.advance = device.advance ? wrapped_advance : NULL;
    device.set = device.set ? wrapped_set : NULL;
    device.get = wrapped_get;
    device.save = wrapped_save;
    device.load = wrapped_load;
    return &plugin;
}
