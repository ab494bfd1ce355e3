/* What nds-ipc adds to the replay. */
#include "fuzz/hooks/hooks.h"
#include "ferry/nds_ipc.h"
#include "fuzz/trace/statement.h"

static uint32_t read_any_width(void *self, ferry_time now, uint32_t port, uint32_t address,
                               uint32_t width) {
    (void)now;
    return ferry_nds_ipc_read(self, (ferry_nds_cpu)port, address, width);
}

/* A host may leave anything in the bits above the width. */
static void write_any_width(void *self, ferry_time now, uint32_t port, uint32_t address,
                            uint32_t width, uint32_t value) {
    (void)now;
    ferry_nds_ipc_write(self, (ferry_nds_cpu)port, address, width, value | ~width_mask(width));
}

static void pass_widths(ferry_device *copy) {
    copy->read = read_any_width;
    copy->write = write_any_width;
}

static ferry_error init_from(void *self, host_bytes *h) {
    ferry_nds_ipc_config config = {(ferry_nds_ipc_disabled_read)host_choice(h, 2)};
    return ferry_nds_ipc_init(self, host_errs(h) ? NULL : &config);
}

const replay_hooks nds_ipc_hooks = {
    .variants = {{"by the functions that take a width", pass_widths}},
    .decodes = ferry_nds_ipc_decodes,
    .init_from = init_from,
};
