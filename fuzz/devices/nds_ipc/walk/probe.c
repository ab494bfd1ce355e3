#include "fuzz/devices/nds_ipc/walk/probe.h"

#include "ferry/nds_ipc.h"

static uint32_t read_word(pair *p, uint32_t cpu, uint32_t address) {
    return pair_step(
        p, &(statement){.kind = STATEMENT_READ, .port = cpu, .address = address, .width = 32});
}

static void write_word(pair *p, uint32_t cpu, uint32_t address, uint32_t value) {
    statement s = {.kind = STATEMENT_WRITE, .port = cpu, .address = address, .width = 32};
    s.value = value;
    pair_step(p, &s);
}

static void write_both_controls(pair *p, uint32_t value) {
    write_word(p, FERRY_NDS_ARM9, FERRY_NDS_IPC_CNT, value);
    write_word(p, FERRY_NDS_ARM7, FERRY_NDS_IPC_CNT, value);
}

void probe_warm_up(pair *p) {
    write_both_controls(p, FERRY_NDS_IPC_CNT_ENABLE);
    for (uint32_t cpu = 0; cpu < 2; cpu++) {
        write_word(p, cpu, FERRY_NDS_IPC_SYNC, 0x0500U << cpu);
        for (uint32_t i = 1; i < FERRY_NDS_IPC_QUEUE_WORDS; i++) {
            write_word(p, cpu, FERRY_NDS_IPC_SEND, (0x55555500U << cpu) + i);
            read_word(p, cpu ^ 1, FERRY_NDS_IPC_RECV);
        }
    }
    write_both_controls(p, 0);
}

control_state probe_requests(pair *p) {
    control_state state = {0};
    for (uint32_t cpu = 0; cpu < 2; cpu++) {
        statement get = {.kind = STATEMENT_GET, .signal = cpu, .width = 32};
        state.sides[cpu].requests = pair_step(p, &get) / FERRY_NDS_IPC_IRQ_SYNC;
    }
    return state;
}

static uint32_t pack_flags(uint32_t sync, uint32_t cnt) {
    const uint32_t flags[PROBE_FLAG_BITS] = {
        sync & FERRY_NDS_IPC_SYNC_IRQ_ENABLE, cnt & FERRY_NDS_IPC_CNT_SEND_IRQ_ENABLE,
        cnt & FERRY_NDS_IPC_CNT_RECV_IRQ_ENABLE, cnt & FERRY_NDS_IPC_CNT_ERROR,
        cnt & FERRY_NDS_IPC_CNT_ENABLE};
    uint32_t packed = 0;
    for (size_t i = 0; i < PROBE_FLAG_BITS; i++) {
        packed = packed << 1 | (flags[i] != 0);
    }
    return packed;
}

/* Of a queue that is not empty. Its words all differ, so a repeat is an empty read (IPC-16). */
static uint32_t count_words(pair *p, uint32_t cpu) {
    uint32_t depth = 0;
    uint32_t word = read_word(p, cpu, FERRY_NDS_IPC_RECV);
    for (uint32_t before = ~word; word != before; depth++) {
        before = word;
        word = read_word(p, cpu, FERRY_NDS_IPC_RECV);
    }
    return depth;
}

control_state probe_everything(pair *p) {
    control_state state = probe_requests(p);
    bool empty[2];
    for (uint32_t cpu = 0; cpu < 2; cpu++) {
        uint32_t cnt = read_word(p, cpu, FERRY_NDS_IPC_CNT);
        state.sides[cpu].flags = pack_flags(read_word(p, cpu, FERRY_NDS_IPC_SYNC), cnt);
        empty[cpu] = (cnt & FERRY_NDS_IPC_CNT_RECV_EMPTY) != 0;
    }
    for (uint32_t cpu = 0; cpu < 2; cpu++) {
        /* A disabled read shows the word last received, if anything can (IPC-19, IPC-20). */
        write_word(p, cpu, FERRY_NDS_IPC_CNT, 0);
        read_word(p, cpu, FERRY_NDS_IPC_RECV);
        if (!empty[cpu]) {
            write_word(p, cpu, FERRY_NDS_IPC_CNT, FERRY_NDS_IPC_CNT_ENABLE);
            state.sides[cpu].depth = count_words(p, cpu);
        }
    }
    return state;
}
