/* The device interface: one description of a device, and the functions that drive it.
 *
 * ferry's devices and their oracles implement it, and so can your emulator's own device. This
 * header stands alone. To make a plugin, copy it, fill in a ferry_device, and build a shared
 * library that exports ferry_plugin_entry.
 *
 * A wrapper around a device that ferry already knows needs only `name`, `size`, `init`, `read`,
 * `write`, and the names of the options, inputs and outputs that it supports. The tools match
 * those by name, take the rest of the description from ferry's own device, and leave untested
 * whatever is missing.
 *
 * Calls on one instance must not overlap. ferry's instances share nothing, so separate ones may
 * run in separate threads. ferry's tools keep one instance of a plugin's device alive at a time,
 * so a wrapper may use an emulator's global state. */
#ifndef FERRY_DEVICE_H
#define FERRY_DEVICE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Later versions only append to ferry_plugin and ferry_device, and still load this one. */
#define FERRY_INTERFACE_VERSION 1

/* NULL for success; otherwise text that names the cause and lives as long as the program. */
typedef const char *ferry_error;

/* A count of the device's cycles, below 2^63. A time earlier than the latest that the device has
 * been given since its last reset is taken as that latest time. ferry's devices take 2^63
 * or more, such as FERRY_NEVER passed back, in the same way. */
typedef uint64_t ferry_time;
#define FERRY_NEVER UINT64_MAX

enum {
    FERRY_REGISTER_READ_ACTS = 1 << 0, /* a read can change the device, so debuggers keep off */
    FERRY_REGISTER_NO_READ = 1 << 1,   /* reads of this address belong to other hardware */
    FERRY_REGISTER_NO_WRITE = 1 << 2   /* writes to this address belong to other hardware */
};

/* A run of addresses that the device answers. Every port sees every register. */
typedef struct ferry_register {
    const char *name;
    uint32_t address;
    uint32_t size;        /* in bytes, with any padding that the device also answers */
    uint32_t width;       /* the access that software normally uses: 8, 16 or 32 */
    uint32_t flags;       /* FERRY_REGISTER_* */
    uint32_t shared_bits; /* bits of each byte that other hardware drives; the device gives 0 */
    const char *when;     /* "OPTION=CHOICE" if it is there only with that setting, or NULL */
} ferry_register;

enum {
    FERRY_OPTION_CHOICE, /* one of `choices`; the first is the default */
    FERRY_OPTION_NUMBER, /* 0 to `max`; 0 is the default */
    FERRY_OPTION_DATA    /* up to `max` read-only bytes, such as an image; none by default */
};

typedef struct ferry_option {
    const char *name;
    const char *help;
    uint32_t kind; /* FERRY_OPTION_* */
    const char *const *choices;
    uint32_t choice_count;
    uint32_t max;
} ferry_option;

/* The value of one option. All zeros is its default. */
typedef struct ferry_setting {
    uint32_t number;     /* a number, or an index into this implementation's `choices` */
    const uint8_t *data; /* the caller's; must outlive the instance */
    size_t size;
} ferry_setting;

typedef struct ferry_argument {
    const char *name;
    uint32_t min;
    uint32_t max;
} ferry_argument;

/* Something that the rest of the machine does to the device: a line, a key, a burst of data. */
typedef struct ferry_input {
    const char *name;
    const char *help;
    const ferry_argument *arguments;
    uint32_t argument_count;
    uint32_t max_values; /* if above argument_count, the last argument repeats up to this total */
} ferry_input;

enum {
    FERRY_OUTPUT_LEVEL,  /* a present value; getting it changes nothing */
    FERRY_OUTPUT_PULSES, /* the bits raised since it was last got; getting it clears them */
    FERRY_OUTPUT_SOUND,  /* a level, 0 or 1, that drives a speaker */
    FERRY_OUTPUT_MEMORY  /* the `bits` at a given offset of the device's memory; 0 outside it */
};

typedef struct ferry_output {
    const char *name;
    const char *help;
    uint32_t kind; /* FERRY_OUTPUT_* */
    uint32_t bits; /* how wide its value is */
} ferry_output;

/* A bit-serial link through two byte registers, which gives traces `send` and `recv`. A bit is one
 * write, then reads until not busy. To receive a bit, the guest sends a one. */
typedef struct ferry_link {
    const char *write_register;
    const char *status_register;
    uint8_t zero; /* the byte that sends a 0 */
    uint8_t one;
    uint8_t busy_bit; /* masks in the status register */
    uint8_t data_bit;
} ferry_link;

/* What the host gives a new instance. */
typedef struct ferry_setup {
    const ferry_setting *settings; /* one for each of `options`, in order; used during init only */
    uint8_t *memory;               /* guest RAM or a save chip's contents; outlives the instance */
    size_t memory_size;
} ferry_setup;

typedef struct ferry_device {
    const char *name;
    const char *help;
    uint32_t clock_cycles; /* the device's clock makes clock_cycles in clock_seconds */
    uint32_t clock_seconds;
    bool big_endian;

    const char *const *ports; /* the processors that reach it; none listed means one, port 0 */
    uint32_t port_count;
    const ferry_register *registers;
    uint32_t register_count;
    const ferry_option *options;
    uint32_t option_count;
    const ferry_input *inputs;
    uint32_t input_count;
    const ferry_output *outputs;
    uint32_t output_count;
    const ferry_link *link; /* or NULL */

    /* How much memory these settings call for, and the byte that fills it when new. Optional. */
    size_t (*memory_size)(const ferry_setting *settings);
    uint8_t memory_blank;

    /* The caller provides `self`: this many zeroed bytes, aligned as malloc aligns them. An
     * instance must not be moved or copied; use save and load. */
    size_t size;

    /* Powers the device on, at time 0. After an error, no other call may be made. */
    ferry_error (*init)(void *self, const ferry_setup *setup);
    /* The last call on an instance. Optional; ferry's own devices have nothing to release. */
    void (*finish)(void *self);
    /* Resets the machine, keeping settings and memory; the clock restarts from `now`. Optional. */
    void (*reset)(void *self, ferry_time now);

    /* A guest access. `width` is 8, 16 or 32, and the value is in its low bits. ferry's devices
     * take any address: they align it down to the width, and outside their registers they read 0
     * and ignore writes. The tools give your device only aligned addresses of its registers. */
    uint32_t (*read)(void *self, ferry_time now, uint32_t port, uint32_t address, uint32_t width);
    void (*write)(void *self, ferry_time now, uint32_t port, uint32_t address, uint32_t width,
                  uint32_t value);

    /* Catches up to `now`, as every call that takes a time does. Returns the next event: a later
     * time before which no register or output will change by itself, or FERRY_NEVER. Any other call
     * may make the next event earlier. Returning too early a time is harmless. NULL for a device in
     * which everything happens at once. */
    ferry_time (*advance)(void *self, ferry_time now);

    /* Drives inputs[input]. A refused input changes nothing. Needed if there are inputs. */
    ferry_error (*set)(void *self, ferry_time now, uint32_t input, const uint32_t *values,
                       uint32_t value_count);
    /* Reads outputs[output]; `offset` is for FERRY_OUTPUT_MEMORY. Needed if there are outputs. */
    uint32_t (*get)(void *self, ferry_time now, uint32_t output, uint32_t offset);

    /* Returns the size of the saved state, and writes it only if that fits `capacity`. The state
     * leaves out the settings and the memory, which the host keeps. Optional, together with load.
     */
    size_t (*save)(const void *self, uint8_t *state, size_t capacity);
    /* Takes a state saved with the same settings, clock included. A refusal changes nothing. */
    ferry_error (*load)(void *self, const uint8_t *state, size_t size);
} ferry_device;

typedef struct ferry_plugin {
    uint32_t interface_version; /* FERRY_INTERFACE_VERSION; first in every version */
    const char *name;
    const char *version;
    const ferry_device *const *devices;
    uint32_t device_count;
} ferry_plugin;

#if defined(_WIN32)
#define FERRY_EXPORT __declspec(dllexport)
#elif defined(__GNUC__)
#define FERRY_EXPORT __attribute__((visibility("default")))
#else
#define FERRY_EXPORT
#endif

/* The one symbol that a plugin must export. The result lives until the plugin is unloaded. */
FERRY_EXPORT const ferry_plugin *ferry_plugin_entry(void);

/* Optional, for a plugin that declares these structs again in another language. Returns lines like
 * those of `ferry list --layout`, worked out from the plugin's own declarations. The ferry command
 * calls it before ferry_plugin_entry, and refuses the plugin if any line differs from this header.
 * The result lives until the plugin is unloaded. */
FERRY_EXPORT const char *ferry_plugin_layout(void);

/* The length of an array, for the counts above. */
#define FERRY_COUNT(array) ((uint32_t)(sizeof(array) / sizeof((array)[0])))

#ifdef __cplusplus
}
#endif

#endif
