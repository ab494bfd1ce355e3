/* ferry's nds-ipc and gc-pi, with the habits that the variable HABIT names. Those of nds-ipc show
 * deep inside a long case, where its calls come many to a line. */
#include "ferry/ferry.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { FATAL_WRITE = 131080, LYING_GET = 100000, FORGOTTEN_WORD = 0x2A513AD5 };

static const ferry_device *const ipc = &ferry_nds_ipc_device;
static const ferry_device *const pi = &ferry_gc_pi_device;
static const char *habit;
static unsigned writes;
static unsigned looks;
static unsigned inits;

static bool has(const char *name) {
    return strstr(habit, name) != NULL;
}

static ferry_error ipc_init(void *self, const ferry_setup *setup) {
    writes = looks = 0;
    inits++;
    return ipc->init(self, setup);
}

static void misbehave(void) {
    if (has("once") && open("has-misbehaved", O_CREAT | O_EXCL, 0600) < 0) {
        return;
    }
    if (has("abort")) {
        abort();
    }
    if (has("nap")) {
        sleep(1);
    }
    while (has("sleep")) {
        pause();
    }
}

static void ipc_write(void *self, ferry_time now, uint32_t port, uint32_t address, uint32_t width,
                      uint32_t value) {
    if (++writes == FATAL_WRITE && !has("liar")) {
        misbehave();
    }
    ipc->write(self, now, port, address, width, value);
}

static uint32_t ipc_read(void *self, ferry_time now, uint32_t port, uint32_t address,
                         uint32_t width) {
    uint32_t value = ipc->read(self, now, port, address, width);
    return address == FERRY_NDS_IPC_SYNC && has("restless") ? value ^ inits % 16 : value;
}

/* The lie ends its case, so a liar misbehaves only in a call that was never due. */
static uint32_t ipc_get(void *self, ferry_time now, uint32_t output, uint32_t offset) {
    uint32_t value = ipc->get(self, now, output, offset);
    if (++looks == LYING_GET + 1 && has("liar")) {
        misbehave();
    }
    return looks == LYING_GET && has("liar") ? ~value : value;
}

/* No case of the suite puts that word in RAM. */
static uint32_t pi_get(void *self, ferry_time now, uint32_t output, uint32_t offset) {
    uint32_t value = pi->get(self, now, output, offset);
    bool rare = pi->outputs[output].kind == FERRY_OUTPUT_MEMORY && value == FORGOTTEN_WORD;
    return rare && has("forgetful") ? 0 : value;
}

const ferry_plugin *ferry_plugin_entry(void) {
    static ferry_device own_ipc;
    static ferry_device own_pi;
    static const ferry_device *const devices[] = {&own_ipc, &own_pi};
    static const ferry_plugin plugin = {FERRY_INTERFACE_VERSION, "moody", "1", devices, 2};
    habit = getenv("HABIT");
    own_ipc = *ipc;
    own_ipc.init = ipc_init;
    own_ipc.read = ipc_read;
    own_ipc.write = ipc_write;
    own_ipc.get = ipc_get;
    own_pi = *pi;
    own_pi.get = pi_get;
    return &plugin;
}
