/* What nds-ipc adds to the replay. */
#include "ferry/nds_ipc.h"
#include "fuzz/hooks/hooks.h"
#include "fuzz/trace/statement.h"

#include <string.h>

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

static void check_configs(void) {
    ferry_nds_ipc ipc;
    ferry_nds_ipc before;
    memset(&ipc, 0xA5, sizeof ipc);
    memcpy(&before, &ipc, sizeof ipc);
    ferry_nds_ipc_config bad = {FERRY_NDS_IPC_DISABLED_READ_LAST + 1};
    REPLAY_CHECK(refused_with(ferry_nds_ipc_init(&ipc, &bad), "disabled-read"));
    REPLAY_CHECK(same_bytes(&ipc, &before, sizeof ipc));

    /* No config means that a disabled CPU reads the oldest word (IPC-19). */
    REPLAY_CHECK(!ferry_nds_ipc_init(&ipc, NULL));
    ferry_nds_ipc_write16(&ipc, FERRY_NDS_ARM9, FERRY_NDS_IPC_CNT, FERRY_NDS_IPC_CNT_ENABLE);
    ferry_nds_ipc_send(&ipc, FERRY_NDS_ARM9, 7);
    REPLAY_CHECK(ferry_nds_ipc_receive(&ipc, FERRY_NDS_ARM7) == 7);
}

/* A state ends with the number of words in a queue, and those words. */
static void check_largest_state(void) {
    ferry_nds_ipc ipc;
    REPLAY_CHECK(!ferry_nds_ipc_init(&ipc, NULL));
    for (uint32_t i = 0; i < 2 * FERRY_NDS_IPC_QUEUE_WORDS; i++) {
        ferry_nds_cpu cpu = (ferry_nds_cpu)(i % 2);
        ferry_nds_ipc_write16(&ipc, cpu, FERRY_NDS_IPC_CNT, FERRY_NDS_IPC_CNT_ENABLE);
        ferry_nds_ipc_send(&ipc, cpu, i);
    }
    uint8_t state[FERRY_NDS_IPC_STATE_SIZE + 4] = {0};
    REPLAY_CHECK(ferry_nds_ipc_save(&ipc, state, sizeof state) == FERRY_NDS_IPC_STATE_SIZE);
    state[FERRY_NDS_IPC_STATE_SIZE - 4 * FERRY_NDS_IPC_QUEUE_WORDS - 1]++;
    REPLAY_CHECK(refused_with(ferry_nds_ipc_load(&ipc, state, sizeof state), "out of range"));
}

static void check_promises(void) {
    check_configs();
    check_largest_state();
    check_decoding(&ferry_nds_ipc_device, ferry_nds_ipc_decodes);
}

static ferry_error init_from(void *self, host_bytes *h) {
    ferry_nds_ipc_config config = {(ferry_nds_ipc_disabled_read)host_choice(h, 2)};
    return ferry_nds_ipc_init(self, host_errs(h) ? NULL : &config);
}

const replay_hooks nds_ipc_hooks = {
    .variants = {{"by the functions that take a width", pass_widths}},
    .check_promises = check_promises,
    .decodes = ferry_nds_ipc_decodes,
    .init_from = init_from,
};
