/* The example's device, with its one bug, in a library that has the habit that HABIT names. It is
 * linked with the example, whose entry is renamed to example_entry. */
#include "ferry/device.h"

#include <assert.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const ferry_plugin *example_entry(void);

static const ferry_device *example;
static sem_t asked;
static sem_t answered;

/* ferry has a function of this name. */
unsigned registers_read;

static bool has(const char *name) {
    const char *habit = getenv("HABIT");
    return habit && strcmp(habit, name) == 0;
}

static void *serve(void *unused) {
    while (sem_wait(&asked) == 0) {
        sem_post(&answered);
    }
    return unused;
}

__attribute__((constructor)) static void when_loaded(void) {
    pthread_t thread;
    sem_init(&asked, 0, 0);
    sem_init(&answered, 0, 0);
    if (has("thread")) {
        pthread_create(&thread, NULL, serve, NULL);
    }
    if (has("print")) {
        puts("loading");
    }
    if (has("exit-at-load")) {
        fputs("no licence file\n", stderr);
        _exit(0);
    }
}

static ferry_error awkward_init(void *self, const ferry_setup *setup) {
    if (has("thread")) {
        sem_post(&asked);
        while (sem_wait(&answered) != 0) {
        }
    }
    if (has("dies-at-exit")) { /* as one does that is used after its C++ statics are destroyed */
        atexit(abort);
    }
    if (has("slow-init")) {
        usleep(200000);
    }
    if (has("print")) {
        printf("power on {\n");
        (void)!write(STDOUT_FILENO, "\"raw\n", 5);
    }
    return example->init(self, setup);
}

static uint32_t awkward_read(void *self, ferry_time now, uint32_t port, uint32_t address,
                             uint32_t width) {
    registers_read++;
    if (has("assert")) {
        assert(width != 8 && "byte reads are not written yet");
    }
    if (has("overflow")) {
        volatile int shift = (int)width;
        shift = 1 << shift;
    }
    return example->read(self, now, port, address, width);
}

const ferry_plugin *ferry_plugin_entry(void) {
    static ferry_device device;
    static const ferry_device *const devices[] = {&device};
    static const ferry_plugin plugin = {FERRY_INTERFACE_VERSION, "awkward", "1", devices, 1};
    example = example_entry()->devices[0];
    device = *example;
    device.init = awkward_init;
    device.read = awkward_read;
    if (has("shifted")) { /* as if a field had been left out ahead of the functions */
        memmove((char *)&device.size - sizeof(void *), &device.size,
                sizeof device - offsetof(ferry_device, size));
    }
    return &plugin;
}
