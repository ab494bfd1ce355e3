/* What ql-ipc adds to the replay. */
#include "fuzz/hooks/hooks.h"
#include "ferry/ql_ipc.h"
#include "fuzz/trace/text.h"

#include <stdlib.h>

static uint32_t read_as_a_host(void *self, ferry_time now, uint32_t port, uint32_t address,
                               uint32_t width) {
    (void)port;
    switch (width) {
    case 8: return ferry_ql_ipc_read8(self, now, address);
    case 16: return ferry_ql_ipc_read16(self, now, address);
    default: return ferry_ql_ipc_read32(self, now, address);
    }
}

static void write_as_a_host(void *self, ferry_time now, uint32_t port, uint32_t address,
                            uint32_t width, uint32_t value) {
    (void)port;
    switch (width) {
    case 8: ferry_ql_ipc_write8(self, now, address, (uint8_t)value); break;
    case 16: ferry_ql_ipc_write16(self, now, address, (uint16_t)value); break;
    default: ferry_ql_ipc_write32(self, now, address, value); break;
    }
}

static void name_widths(ferry_device *copy) {
    copy->read = read_as_a_host;
    copy->write = write_as_a_host;
}

static ferry_error init_from(void *self, host_bytes *h) {
    ferry_ql_ipc_config config = {.write_port = (ferry_ql_ipc_write_port)host_choice(h, 2)};
    config.p26 = (ferry_ql_ipc_p26)host_choice(h, 2);
    config.bit_time = (ferry_ql_ipc_bit_time)host_choice(h, 2);
    config.modifier_change = (ferry_ql_ipc_modifier_change)host_choice(h, 2);
    /* Two choices share a byte, so that the later bytes of stored inputs keep their meaning. */
    uint32_t last = host_below(h, 256);
    config.ghosting = (ferry_ql_ipc_ghosting)(last / 120); /* seldom 2, which is not listed */
    return ferry_ql_ipc_init(self, last % 8 == 7 ? NULL : &config);
}

static ferry_error call_from(void *self, ferry_time now, host_bytes *h) {
    uint32_t rate = (uint32_t)host_number(h, 3);
    size_t capacity = (size_t)host_number(h, 1);
    size_t taken = SIZE_MAX;
    int16_t *samples = allocate(capacity * sizeof *samples);
    ferry_error error = ferry_ql_ipc_take_samples(self, now, rate, samples, capacity, &taken);
    CHECK(!error == (rate >= 8000 && rate <= 192000) && taken <= (error ? 0 : capacity));
    free(samples);
    return error;
}

const replay_hooks ql_ipc_hooks = {
    .variants = {{"by the functions named after a width", name_widths}},
    .decodes = ferry_ql_ipc_decodes,
    .init_from = init_from,
    .call_from = call_from,
};
