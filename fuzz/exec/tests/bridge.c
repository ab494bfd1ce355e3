/* A program that serves the plugin that it is linked with, over the protocol of docs/exec.md. */
#include "ferry/device.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifndef _WIN32
#include <sys/mman.h>
#endif

enum { MOST_OPTIONS = 16, MOST_VALUES = 1024 };

static const ferry_device *device;
static void *self;
static ferry_setting settings[MOST_OPTIONS];
static ferry_setup setup = {settings, NULL, 0};
static char *rest; /* of the call */

static struct {
    char name[64];
    uint8_t *bytes;
    size_t size;
} files[MOST_OPTIONS];

static char *next_word(void) {
    char *word = rest;
    while (*rest != '\0' && *rest != ' ') {
        rest++;
    }
    if (*rest != '\0') {
        *rest++ = '\0';
    }
    return word;
}

static uint64_t next_time(void) {
    uint64_t number = 0;
    for (const char *digit = next_word(); *digit != '\0'; digit++) {
        number = number * 10 + (uint64_t)(*digit - '0');
    }
    return number;
}

static uint32_t next_number(void) {
    return (uint32_t)next_time();
}

/* In an array of things that begin with a name. */
static uint32_t index_of(const char *name, const void *items, size_t stride) {
    uint32_t index = 0;
    while (strcmp(*(const char *const *)((const char *)items + index * stride), name) != 0) {
        index++;
    }
    return index;
}

static void greet(const ferry_plugin *plugin) {
    printf("ferry 1");
    for (uint32_t at = 0; at < plugin->device_count; at++) {
        const ferry_device *d = plugin->devices[at];
        printf("; device %s; calls%s%s%s; inputs", d->name, d->advance ? " advance" : "",
               d->reset ? " reset" : "", d->save ? " reload" : "");
        for (uint32_t i = 0; i < d->input_count; i++) {
            printf(" %s", d->inputs[i].name);
        }
        printf("; outputs");
        for (uint32_t i = 0; i < d->output_count; i++) {
            printf(" %s", d->outputs[i].name);
        }
        for (uint32_t i = 0; i < d->option_count; i++) {
            printf("; option %s", d->options[i].name);
            for (uint32_t choice = 0; choice < d->options[i].choice_count; choice++) {
                printf(" %s", d->options[i].choices[choice]);
            }
        }
    }
}

static void open_file(uint32_t option, const char *name) {
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", getenv("FERRY_DATA"), name);
    FILE *file = fopen(path, "rb");
    if (!file || fseek(file, 0, SEEK_END) != 0) {
        perror(path);
        exit(1);
    }
    size_t size = (size_t)ftell(file);
#ifdef _WIN32
    rewind(file);
    files[option].bytes = realloc(files[option].bytes, size);
    size = fread(files[option].bytes, 1, size, file);
#else
    if (files[option].bytes) {
        munmap(files[option].bytes, files[option].size);
    }
    files[option].bytes = mmap(NULL, size, PROT_READ, MAP_PRIVATE, fileno(file), 0);
#endif
    files[option].size = size;
    snprintf(files[option].name, sizeof files[option].name, "%s", name);
    fclose(file);
}

static void take_option(char *name) {
    char *value = strchr(name, '=');
    *value++ = '\0';
    uint32_t at = index_of(name, device->options, sizeof(ferry_option));
    const ferry_option *option = &device->options[at];
    settings[at] = (ferry_setting){0};
    if (option->choice_count != 0) {
        settings[at].number = index_of(value, option->choices, sizeof(char *));
    } else if (!strchr(value, '.')) {
        settings[at].number = (uint32_t)strtoul(value, NULL, 10);
    } else {
        if (strcmp(files[at].name, value) != 0) {
            open_file(at, value);
        }
        settings[at] = (ferry_setting){.data = files[at].bytes, .size = files[at].size};
    }
}

static void power_off(void) {
    if (self && device->finish) {
        device->finish(self);
    }
    free(self);
    self = NULL;
}

static ferry_error power_on(void) {
    self = calloc(1, device->size + 1);
    ferry_error error = device->init(self, &setup);
    if (error) {
        free(self);
        self = NULL;
    }
    return error;
}

static ferry_error init(const ferry_plugin *plugin) {
    const char *name = next_word();
    power_off();
    for (uint32_t i = 0; i < plugin->device_count; i++) {
        device = strcmp(plugin->devices[i]->name, name) == 0 ? plugin->devices[i] : device;
    }
    free(setup.memory);
    setup.memory_size = next_number();
    setup.memory = setup.memory_size ? calloc(setup.memory_size, 1) : NULL;
    if (setup.memory && strcmp(name, "nds-card") == 0) {
        memset(setup.memory, 0xFF, setup.memory_size);
    }
    while (*rest != '\0') {
        take_option(next_word());
    }
    return power_on();
}

static ferry_error reload(void) {
    size_t size = device->save(self, &(uint8_t){0}, 0);
    uint8_t *state = malloc(size + 1);
    device->save(self, state, size);
    power_off();
    ferry_error error = power_on();
    error = error ? error : device->load(self, state, size);
    free(state);
    return error;
}

static ferry_error set(ferry_time now) {
    static uint32_t values[MOST_VALUES];
    uint32_t input = index_of(next_word(), device->inputs, sizeof(ferry_input));
    uint32_t count = 0;
    while (*rest != '\0') {
        values[count++] = next_number();
    }
    return device->set(self, now, input, values, count);
}

static void print_outcome(ferry_error error) {
    fputs(error ? "error " : "ok", stdout);
    for (; error && *error != '\0'; error++) {
        putchar(*error == ';' ? ',' : *error);
    }
}

static void serve_timed(const char *verb, ferry_time now) {
    if (strcmp(verb, "read") == 0 || strcmp(verb, "write") == 0) {
        uint32_t port = next_number();
        uint32_t address = next_number();
        uint32_t width = next_number();
        if (verb[0] == 'r') {
            printf("%lu", (unsigned long)device->read(self, now, port, address, width));
        } else {
            device->write(self, now, port, address, width, next_number());
            print_outcome(NULL);
        }
    } else if (strcmp(verb, "advance") == 0) {
        ferry_time next = device->advance(self, now);
        if (next == FERRY_NEVER) {
            fputs("never", stdout);
        } else {
            printf("%llu", (unsigned long long)next);
        }
    } else if (strcmp(verb, "get") == 0) {
        uint32_t output = index_of(next_word(), device->outputs, sizeof(ferry_output));
        printf("%lu", (unsigned long)device->get(self, now, output, next_number()));
    } else if (strcmp(verb, "set") == 0) {
        print_outcome(set(now));
    } else {
        device->reset(self, now);
        print_outcome(NULL);
    }
}

static void serve(const ferry_plugin *plugin) {
    const char *verb = next_word();
    if (*rest >= '0' && *rest <= '9') {
        serve_timed(verb, next_time());
    } else if (strcmp(verb, "init") == 0) {
        print_outcome(init(plugin));
    } else {
        print_outcome(strcmp(verb, "reload") == 0 ? reload() : NULL);
    }
}

int main(void) {
    static char line[32768];
    const ferry_plugin *plugin = ferry_plugin_entry();
    greet(plugin);
    while (putchar('\n') != EOF && fflush(stdout) == 0 && fgets(line, sizeof line, stdin)) {
        for (char *call = strtok(line, ";\n"); call; call = strtok(NULL, ";\n")) {
            if (call != line) {
                putchar(';');
            }
            rest = call;
            serve(plugin);
        }
    }
    return 0;
}
