/* What ferry/nds_ipc.h states, and no sequence of accesses can show. */
#include "ferry/nds_ipc.h"
#include "plugin/common/tests/check.h"

#include <string.h>

static void test_configs(void) {
    ferry_nds_ipc ipc;
    ferry_nds_ipc before;
    memset(&ipc, 0xA5, sizeof ipc);
    memcpy(&before, &ipc, sizeof ipc);
    ferry_nds_ipc_config bad = {FERRY_NDS_IPC_DISABLED_READ_LAST + 1};
    CHECK(refused_with(ferry_nds_ipc_init(&ipc, &bad), "disabled-read"));
    CHECK(same_bytes(&ipc, &before, sizeof ipc));

    /* No config means that a disabled CPU reads the oldest word (IPC-19). */
    CHECK(!ferry_nds_ipc_init(&ipc, NULL));
    ferry_nds_ipc_write16(&ipc, FERRY_NDS_ARM9, FERRY_NDS_IPC_CNT, FERRY_NDS_IPC_CNT_ENABLE);
    ferry_nds_ipc_send(&ipc, FERRY_NDS_ARM9, 7);
    CHECK(ferry_nds_ipc_receive(&ipc, FERRY_NDS_ARM7) == 7);
}

/* A state ends with the number of words in a queue, and those words. */
static void test_largest_state(void) {
    enum { WORD_COUNT_AT = FERRY_NDS_IPC_STATE_SIZE - 4 * FERRY_NDS_IPC_QUEUE_WORDS - 1 };
    ferry_nds_ipc ipc;
    CHECK(!ferry_nds_ipc_init(&ipc, NULL));
    for (uint32_t i = 0; i < 2 * FERRY_NDS_IPC_QUEUE_WORDS; i++) {
        ferry_nds_cpu cpu = (ferry_nds_cpu)(i % 2);
        ferry_nds_ipc_write16(&ipc, cpu, FERRY_NDS_IPC_CNT, FERRY_NDS_IPC_CNT_ENABLE);
        ferry_nds_ipc_send(&ipc, cpu, i);
    }
    uint8_t state[FERRY_NDS_IPC_STATE_SIZE + 4] = {0};
    CHECK(ferry_nds_ipc_save(&ipc, state, sizeof state) == FERRY_NDS_IPC_STATE_SIZE);
    state[WORD_COUNT_AT]++;
    CHECK(refused_with(ferry_nds_ipc_load(&ipc, state, sizeof state), "out of range"));
}

/* A queue's private counts of words wrap at 2^32. Setting them stands for sending that many. */
static void check_queue_across(uint32_t count) {
    enum { WORDS = FERRY_NDS_IPC_QUEUE_WORDS };
    ferry_nds_ipc ipc;
    CHECK(!ferry_nds_ipc_init(&ipc, NULL));
    ipc.sides[FERRY_NDS_ARM7].arrived = ipc.sides[FERRY_NDS_ARM7].removed = count - WORDS / 2;
    ferry_nds_ipc_write16(&ipc, FERRY_NDS_ARM9, FERRY_NDS_IPC_CNT, FERRY_NDS_IPC_CNT_ENABLE);
    ferry_nds_ipc_write16(&ipc, FERRY_NDS_ARM7, FERRY_NDS_IPC_CNT, FERRY_NDS_IPC_CNT_ENABLE);
    for (uint32_t i = 0; i <= WORDS; i++) {
        ferry_nds_ipc_send(&ipc, FERRY_NDS_ARM9, i);
    }
    CHECK(ferry_nds_ipc_read16(&ipc, FERRY_NDS_ARM9, FERRY_NDS_IPC_CNT) == 0xC102);
    for (uint32_t i = 0; i < WORDS; i++) {
        CHECK(ferry_nds_ipc_receive(&ipc, FERRY_NDS_ARM7) == i);
    }
    CHECK(ferry_nds_ipc_read16(&ipc, FERRY_NDS_ARM7, FERRY_NDS_IPC_CNT) == 0x8101);
}

static void test_old_queues(void) {
    check_queue_across(1U << 24);
    check_queue_across(1U << 31);
    check_queue_across(0);
}

API_TESTS(nds_ipc) {
    test_configs();
    test_largest_state();
    test_old_queues();
}
