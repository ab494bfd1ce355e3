/* ferry's devices, each with the fault or the omission that the variable FAULT names. */
#include "ferry/ferry.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const ferry_device *const ipc = &ferry_nds_ipc_device;
static const char *fault;
static volatile size_t beyond = 4;

static bool has(const char *name) {
    return strstr(fault, name) != NULL;
}

static uint32_t waiting_for(const ferry_nds_ipc *self, uint32_t port) {
    return self->sides[port].arrived - self->sides[port].removed;
}

/* A state that no case of the suite sets up, so that only the search can reach what it guards. */
static bool in_rare_state(void *self, uint32_t port) {
    return (ipc->read(self, 0, port, FERRY_NDS_IPC_SYNC, 16) & 0x0900) == 0x0900 &&
           (ipc->read(self, 0, port, FERRY_NDS_IPC_CNT, 16) & 0x0400) &&
           waiting_for(self, !port) == 2;
}

static bool has_misbehaved;

static void die(void) {
    if (has("abort")) {
        abort();
    }
    if (has("exit")) {
        _exit(0);
    }
    if (has("quit")) {
        exit(0);
    }
    if (has("wild")) {
        *(volatile char *)beyond = 1;
    }
    if (has("overrun")) {
        volatile char *small = malloc(4);
        small[beyond] = 1;
        free((void *)small);
    }
    for (bool spin = has("spin"); spin && beyond != 0;) {
    }
    while (has("sleep")) {
        usleep(500000);
    }
}

static void ipc_write(void *self, ferry_time now, uint32_t port, uint32_t address, uint32_t width,
                      uint32_t value) {
    bool sending = address == FERRY_NDS_IPC_SEND &&
                   (ipc->read(self, now, port, FERRY_NDS_IPC_CNT, 16) & 0x8000);
    bool rare = sending && has("rare") && in_rare_state(self, port);
    if (has("rare") ? rare : sending && waiting_for(self, !port) == 16) {
        die();
    }
    if (rare && has("garble") && !(has("once") && has_misbehaved)) {
        has_misbehaved = true;
        value ^= 1;
    }
    if ((rare && has("drop")) || (has("shallow") && sending && waiting_for(self, !port) == 15) ||
        (has("no-cnt-bytes") && address / 2 == FERRY_NDS_IPC_CNT / 2 && width == 8)) {
        return;
    }
    ipc->write(self, now, port, address, width, value);
}

static uint32_t ipc_read(void *self, ferry_time now, uint32_t port, uint32_t address,
                         uint32_t width) {
    bool empty = waiting_for(self, port) == 0 &&
                 (ipc->read(self, now, port, FERRY_NDS_IPC_CNT, 16) & 0x8000);
    uint32_t value = ipc->read(self, now, port, address, width);
    return has("empty-zero") && address == FERRY_NDS_IPC_RECV && empty ? 0 : value;
}

static ferry_error ipc_load(void *self, const uint8_t *state, size_t size) {
    ferry_error error = ipc->load(self, state, size);
    if (has("forgetful")) {
        ((ferry_nds_ipc *)self)->sides[1].sync = 0;
    }
    return error;
}

static ferry_error ipc_init(void *self, const ferry_setup *setup) {
    if (has("tires") && has_misbehaved) {
        usleep(500000);
    }
    ferry_setting reads_last = {.number = FERRY_NDS_IPC_DISABLED_READ_LAST};
    ferry_setup fixed = {.settings = &reads_last};
    ferry_error error =
        has("never-starts") ? "no BIOS" : ipc->init(self, has("one-choice") ? &fixed : setup);
    if (!error && has("starts-on")) {
        ipc->write(self, 0, 0, FERRY_NDS_IPC_CNT, 16, 0x8000);
    }
    return error;
}

static ferry_time card_advance_late(void *self, ferry_time now) {
    ferry_time next = ferry_nds_card_device.advance(self, now);
    return next == FERRY_NEVER ? next : next + 1;
}

static uint32_t card_read_no_id(void *self, ferry_time now, uint32_t port, uint32_t address,
                                uint32_t width) {
    uint32_t value = ferry_nds_card_device.read(self, now, port, address, width);
    uint32_t shift = address == FERRY_NDS_CARD_AUXSPIDATA ? 0 : 16;
    bool has_reply = shift == 0 || (address == FERRY_NDS_CARD_AUXSPICNT && width == 32);
    return has_reply && (value >> shift & 0xFF) == 0x20 ? value | 0xFFU << shift : value;
}

/* A card controller as simple emulators have it: whatever is under way is over at once. */
static ferry_time card_clock;

static void card_finish_work(void *self) {
    card_clock += FERRY_NDS_CLOCK_HZ;
    ferry_nds_card_device.advance(self, card_clock);
}

static ferry_error card_init(void *self, const ferry_setup *setup) {
    card_clock = 0;
    return ferry_nds_card_device.init(self, setup);
}

static uint32_t card_read_at_once(void *self, ferry_time now, uint32_t port, uint32_t address,
                                  uint32_t width) {
    (void)now;
    uint32_t value = ferry_nds_card_device.read(self, card_clock, port, address, width);
    card_finish_work(self);
    return value;
}

static void card_write_at_once(void *self, ferry_time now, uint32_t port, uint32_t address,
                               uint32_t width, uint32_t value) {
    (void)now;
    ferry_nds_card_device.write(self, card_clock, port, address, width, value);
    card_finish_work(self);
}

static void make_untimed(ferry_device *card) {
    *card = (ferry_device){.name = card->name,
                           .options = card->options,
                           .option_count = card->option_count,
                           .size = card->size,
                           .init = card_init,
                           .read = card_read_at_once,
                           .write = card_write_at_once};
}

const ferry_plugin *ferry_plugin_entry(void) {
    static const ferry_output misspelt[] = {{.name = "arm9.irq"}, {.name = "arm7.iqr"}};
    static ferry_device own_ipc;
    static ferry_device card;
    static const ferry_device *const devices[] = {&own_ipc, &card};
    static ferry_plugin plugin = {FERRY_INTERFACE_VERSION, "faulty", "1", devices, 2};
    fault = getenv("FAULT");
    fault = fault ? fault : "";
    own_ipc = *ipc;
    own_ipc.init = ipc_init;
    own_ipc.read = has("no-read") ? NULL : ipc_read;
    own_ipc.write = ipc_write;
    own_ipc.load = ipc_load;
    own_ipc.outputs = has("misspelt") ? misspelt : ipc->outputs;
    if (has("one-choice")) {
        static const char *const last[] = {"last"};
        static const ferry_option only[] = {
            {"disabled-read", NULL, FERRY_OPTION_CHOICE, last, 1, 0}};
        own_ipc.options = only;
    }
    card = ferry_nds_card_device;
    card.advance = has("late") ? card_advance_late : card.advance;
    card.read = has("no-flash-id") ? card_read_no_id : card.read;
    if (has("untimed")) {
        make_untimed(&card);
    }
    plugin.interface_version += has("future");
    return &plugin;
}
