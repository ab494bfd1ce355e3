/* The host's cartridge checks that it is called as ferry/nds_card_cartridge.h says, and passes each
 * call on to the card of a second device, whose own controller lies idle. */
#include "fuzz/devices/nds_card/hooks/behind_host.h"

#include "fuzz/trace/description.h"
#include "plugin/common/tests/check.h"

#include <stdlib.h>
#include <string.h>

/* Kept in `self`, after the device's own bytes. */
typedef struct host {
    ferry_nds_card_cartridge calls;
    ferry_nds_card *card;
    bool inserted;
    bool transferring;
    bool selected;
    bool in_bulk; /* words must come through receive_many */
    uint32_t call_count;
} host;

static const ferry_device *const device = &ferry_nds_card_device;

static host *host_of(void *self) {
    return (host *)((char *)self + device->size);
}

static const ferry_nds_card_cartridge *called(host *h, bool in_order) {
    CHECK(h->inserted && in_order);
    h->call_count++;
    return h->card->cartridge;
}

static void start(void *context, const uint8_t command[8]) {
    host *h = context;
    called(h, !h->transferring)->start(h->card, command);
    h->transferring = true;
}

static uint32_t receive(void *context) {
    host *h = context;
    return called(h, h->transferring && !h->in_bulk)->receive(h->card);
}

static void receive_many(void *context, uint8_t *bytes, uint32_t count) {
    host *h = context;
    called(h, h->transferring && count != 0)->receive_many(h->card, bytes, count);
}

static void transmit(void *context, uint32_t value) {
    host *h = context;
    called(h, h->transferring)->transmit(h->card, value);
}

static void finish(void *context) {
    host *h = context;
    called(h, h->transferring)->finish(h->card);
    h->transferring = false;
}

static void gap(void *context, uint32_t clocks) {
    host *h = context;
    called(h, h->transferring && h->card->key2)->gap(h->card, clocks);
}

static void reset_line(void *context) {
    host *h = context;
    called(h, !h->transferring)->reset(h->card);
}

static void power_off(void *context) {
    host *h = context;
    called(h, true)->power_off(h->card);
    h->transferring = h->selected = false;
}

static void spi_select(void *context) {
    host *h = context;
    called(h, !h->selected)->spi_select(h->card);
    h->selected = true;
}

static uint8_t spi_exchange(void *context, uint8_t byte) {
    host *h = context;
    return called(h, h->selected)->spi_exchange(h->card, byte);
}

static void spi_release(void *context) {
    host *h = context;
    called(h, h->selected)->spi_release(h->card);
    h->selected = false;
}

static const ferry_nds_card_cartridge checking_cartridge = {
    start,      receive,   receive_many, transmit,     finish,     gap,
    reset_line, power_off, spi_select,   spi_exchange, spi_release};

static uint32_t setting(const ferry_setup *setup, const char *name) {
    return setup->settings[names_find(option_names(device), name)].number;
}

static ferry_error init(void *self, const ferry_setup *setup) {
    if (!setup->settings[names_find(option_names(device), "image")].data) {
        return "a host's cartridge cannot be absent";
    }
    host *h = host_of(self);
    *h = (host){.calls = checking_cartridge, .card = allocate(device->size), .inserted = true};
    ferry_nds_card_config config = {.boot = (ferry_nds_card_boot)setting(setup, "boot"),
                                    .key2 = setting(setup, "key2"),
                                    .ignore_wr = setting(setup, "ignore-wr") == 1,
                                    .ignore_wr_on_rom_reads = setting(setup, "ignore-wr") == 2,
                                    .cartridge = &h->calls,
                                    .context = h};
    CHECK(!device->init(h->card, setup) && !ferry_nds_card_init(self, &config));
    return NULL;
}

static void release(void *self) {
    free(host_of(self)->card);
}

/* After a direct boot, the host puts its cartridge in main mode. */
static void reset(void *self, ferry_time now) {
    host *h = host_of(self);
    device->reset(self, now);
    CHECK(!h->transferring && !h->selected);
    device->reset(h->card, now);
}

static void save_and_load(void *self) {
    uint8_t state[FERRY_NDS_CARD_STATE_SIZE];
    uint32_t calls = host_of(self)->call_count;
    size_t size = ferry_nds_card_save(self, state, sizeof state);
    CHECK(!ferry_nds_card_load(self, state, size) && host_of(self)->call_count == calls);
}

static ferry_error set(void *self, ferry_time now, uint32_t input, const uint32_t *values,
                       uint32_t count) {
    host *h = host_of(self);
    const char *name = device->inputs[input].name;
    bool is_dma = strcmp(name, "dma") == 0;
    h->in_bulk = is_dma && h->calls.receive_many && !h->card->key2;
    ferry_error error = device->set(self, now, input, values, count);
    h->in_bulk = false;
    if (is_dma) { /* every other one goes without the optional entry */
        h->calls.receive_many = h->calls.receive_many ? NULL : receive_many;
        return error;
    }
    if (strcmp(name, "inserted") == 0) {
        h->inserted = values[0];
        CHECK(h->inserted || (!h->transferring && !h->selected));
    }
    if (strcmp(name, "owner") != 0) {
        device->set(h->card, now, input, values, count);
    }
    save_and_load(self);
    return error;
}

static uint32_t get(void *self, ferry_time now, uint32_t output, uint32_t offset) {
    const ferry_output *wanted = &device->outputs[output];
    uint32_t value = device->get(self, now, output, offset);
    bool of_the_chip = wanted->kind == FERRY_OUTPUT_MEMORY || strstr(wanted->name, "flush");
    return of_the_chip ? device->get(host_of(self)->card, now, output, offset) : value;
}

/* A host need not decode, and may leave anything in the bits above the width. */
static void write_any_width(void *self, ferry_time now, uint32_t port, uint32_t address,
                            uint32_t width, uint32_t value) {
    ferry_nds_card_write(self, now, (ferry_nds_cpu)port, address, width,
                         value | ~width_mask(width));
}

static uint32_t read_any_width(void *self, ferry_time now, uint32_t port, uint32_t address,
                               uint32_t width) {
    return ferry_nds_card_read(self, now, (ferry_nds_cpu)port, address, width);
}

void card_behind_host(ferry_device *copy) {
    copy->size += sizeof(host);
    copy->init = init;
    copy->finish = release;
    copy->reset = reset;
    copy->read = read_any_width;
    copy->write = write_any_width;
    copy->set = set;
    copy->get = get;
}
