/* What gc-pi adds to the replay. */
#include "fuzz/hooks/hooks.h"
#include "ferry/gc_pi.h"
#include "fuzz/trace/statement.h"

static uint32_t read_any_width(void *self, ferry_time now, uint32_t port, uint32_t address,
                               uint32_t width) {
    (void)now;
    (void)port;
    return ferry_gc_pi_read(self, address, width);
}

/* A host may leave anything in the bits above the width, and need not decode. */
static void write_any_width(void *self, ferry_time now, uint32_t port, uint32_t address,
                            uint32_t width, uint32_t value) {
    (void)now;
    (void)port;
    ferry_gc_pi_write(self, address, width, value | ~width_mask(width));
    ferry_gc_pi_bursts(self, (const uint8_t *)"", 0);
}

static void pass_widths(ferry_device *copy) {
    copy->read = read_any_width;
    copy->write = write_any_width;
}

/* A bank that is too large gets one byte, so taking it would not go unseen for long. */
static uint8_t *any_bank(host_bytes *h, size_t *size) {
    bool too_large = host_errs(h);
    *size = too_large ? FERRY_GC_PI_MAX_RAM_SIZE + 1 : (size_t)host_number(h, 2);
    return host_lend(h, too_large ? 1 : *size);
}

static ferry_error init_from(void *self, host_bytes *h) {
    ferry_gc_pi_config config = {.model = (ferry_gc_pi_model)host_choice(h, 3)};
    config.ram = any_bank(h, &config.ram_size);
    config.ram2 = any_bank(h, &config.ram2_size);
    return ferry_gc_pi_init(self, host_errs(h) ? NULL : &config);
}

static ferry_error call_from(void *self, ferry_time now, host_bytes *h) {
    (void)now;
    uint32_t number = (uint32_t)host_number(h, 4);
    if (host_below(h, 2)) {
        ferry_gc_pi_set_source(self, number, host_below(h, 2));
    } else {
        ferry_gc_pi_set_error(self, (ferry_gc_pi_error_code)(number >> 1), number);
    }
    return NULL;
}

const replay_hooks gc_pi_hooks = {
    .variants = {{"by the functions that take a width", pass_widths}},
    .decodes = ferry_gc_pi_decodes,
    .init_from = init_from,
    .call_from = call_from,
};
