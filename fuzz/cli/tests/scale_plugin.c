/* ferry's devices, with the habit or the fault of scale that the variable FAULT names. The faults
 * need a value that the rule suite never uses, so that only the search can find them. */
#include "ferry/ferry.h"

#include <stdlib.h>
#include <string.h>

#define RARE 0x5EED5EEDU
#define MEM1_SIZE 0x01800000U

static const char *fault;
static uint8_t *ram;
static uint32_t rare_words;
static ferry_time ticked_to;

static bool has(const char *name) {
    return strstr(fault, name) != NULL;
}

/* Like Dolphin's, it has no option for the size of its RAM. */
static ferry_error pi_init(void *self, const ferry_setup *setup) {
    ferry_setting settings[3] = {setup->settings[0]};
    ram = setup->memory;
    return ferry_gc_pi_device.init(self, &(ferry_setup){settings, ram, setup->memory_size});
}

static ferry_error pi_set(void *self, ferry_time now, uint32_t input, const uint32_t *values,
                          uint32_t count) {
    if (has("stray") && count != 0 && values[0] == RARE) {
        ram[MEM1_SIZE - 0x123458] = 1;
    }
    return ferry_gc_pi_device.set(self, now, input, values, count);
}

static ferry_error ipc_init(void *self, const ferry_setup *setup) {
    rare_words = 0;
    return ferry_nds_ipc_device.init(self, setup);
}

static void ipc_write(void *self, ferry_time now, uint32_t port, uint32_t address, uint32_t width,
                      uint32_t value) {
    value += has("counter") && value == RARE && ++rare_words == 1 << 16;
    ferry_nds_ipc_device.write(self, now, port, address, width, value);
}

static void tick(ferry_time now) {
    for (volatile ferry_time at = ticked_to; has("ticks") && at < now; at++) {
    }
    ticked_to = now;
}

static ferry_time card_advance(void *self, ferry_time now) {
    tick(now);
    return ferry_nds_card_device.advance(self, now);
}

static void card_write(void *self, ferry_time now, uint32_t port, uint32_t address, uint32_t width,
                       uint32_t value) {
    tick(now);
    value ^= has("late") && value == RARE && now > UINT32_MAX;
    ferry_nds_card_device.write(self, now, port, address, width, value);
}

const ferry_plugin *ferry_plugin_entry(void) {
    static ferry_device ipc;
    static ferry_device card;
    static ferry_device pi;
    static const ferry_device *const devices[] = {&ipc, &card, &pi};
    static const ferry_plugin plugin = {FERRY_INTERFACE_VERSION, "scale", "1", devices, 3};
    fault = getenv("FAULT");
    fault = fault ? fault : "";
    ipc = ferry_nds_ipc_device;
    ipc.init = ipc_init;
    ipc.write = ipc_write;
    card = ferry_nds_card_device;
    card.advance = card_advance;
    card.write = card_write;
    pi = ferry_gc_pi_device;
    pi.option_count = 1;
    pi.init = pi_init;
    pi.set = pi_set;
    return &plugin;
}
