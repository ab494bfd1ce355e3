/* Moves for nds-ipc. */
#include "ferry/nds_ipc.h"
#include "fuzz/engine/script.h"

#define IRQ_ENABLES (FERRY_NDS_IPC_CNT_SEND_IRQ_ENABLE | FERRY_NDS_IPC_CNT_RECV_IRQ_ENABLE)

static uint32_t any_cpu(script *s) {
    return script_below(s, 2);
}

static uint32_t sometimes(script *s, uint32_t percent, uint32_t bit) {
    return script_chance(s, percent) ? bit : 0;
}

static void write_cnt_of(script *s, uint32_t cpu) {
    uint32_t value = sometimes(s, 85, FERRY_NDS_IPC_CNT_ENABLE);
    value |= sometimes(s, 50, FERRY_NDS_IPC_CNT_SEND_IRQ_ENABLE);
    value |= sometimes(s, 50, FERRY_NDS_IPC_CNT_RECV_IRQ_ENABLE);
    value |= sometimes(s, 20, FERRY_NDS_IPC_CNT_FLUSH);
    value |= sometimes(s, 20, FERRY_NDS_IPC_CNT_ERROR);
    script_write(s, cpu, 16, FERRY_NDS_IPC_CNT, value);
}

static void write_cnt(script *s) {
    write_cnt_of(s, any_cpu(s));
}

static void write_sync(script *s) {
    uint32_t value = script_below(s, 16) << 8;
    value |= sometimes(s, 50, FERRY_NDS_IPC_SYNC_REQUEST);
    value |= sometimes(s, 50, FERRY_NDS_IPC_SYNC_IRQ_ENABLE);
    script_write(s, any_cpu(s), 16, FERRY_NDS_IPC_SYNC, value);
}

/* Runs that end just short of, at and just past a full queue. */
static void repeat_about_a_queue(script *s) {
    script_repeat(s, SCRIPT_PICK(s, 1, 1, 1, 2, 3, 8, 15, 16, 17), 0);
}

static void send_words(script *s) {
    uint32_t cpu = any_cpu(s);
    script_write(s, cpu, 32, FERRY_NDS_IPC_SEND, script_word(s));
    repeat_about_a_queue(s);
}

static void receive_words(script *s) {
    script_read(s, any_cpu(s), 32, FERRY_NDS_IPC_RECV);
    repeat_about_a_queue(s);
}

static void look_at_status(script *s) {
    for (uint32_t cpu = 0; cpu < 2; cpu++) {
        script_read(s, cpu, 16, FERRY_NDS_IPC_CNT);
        script_read(s, cpu, 16, FERRY_NDS_IPC_SYNC);
    }
}

/* Some words stay in the queue throughout, so that its two ends differ when a counter wraps. */
static void pass_many_words(script *s) {
    uint32_t sender = any_cpu(s);
    for (uint32_t cpu = 0; cpu < 2; cpu++) {
        script_write(s, cpu, 16, FERRY_NDS_IPC_CNT,
                     FERRY_NDS_IPC_CNT_ENABLE | (script_word(s) & IRQ_ENABLES));
    }
    if (script_chance(s, 60)) {
        script_write(s, sender, 32, FERRY_NDS_IPC_SEND, script_word(s));
        script_repeat(s, 1 + script_below(s, 15), 0);
    }
    script_block(s, script_many(s));
    script_write(s, sender, 32, FERRY_NDS_IPC_SEND, script_word(s));
    script_read(s, 1 - sender, 32, FERRY_NDS_IPC_RECV);
    if (script_chance(s, 50)) {
        script_read(s, any_cpu(s), 16, FERRY_NDS_IPC_CNT);
    }
    script_block(s, 1);
    look_at_status(s);
}

static void repeat_one_move(script *s) {
    uint32_t cpu = any_cpu(s);
    script_write(s, 1 - cpu, 16, FERRY_NDS_IPC_SYNC, FERRY_NDS_IPC_SYNC_IRQ_ENABLE);
    script_block(s, script_many(s));
    if (script_chance(s, 50)) {
        script_write(s, cpu, 16, FERRY_NDS_IPC_SYNC,
                     FERRY_NDS_IPC_SYNC_REQUEST | script_below(s, 16) << 8);
    } else if (script_chance(s, 50)) {
        script_write(s, any_cpu(s), 32, FERRY_NDS_IPC_SEND, script_word(s));
        write_cnt(s);
    } else {
        script_read(s, any_cpu(s), 32, FERRY_NDS_IPC_RECV);
    }
    script_block(s, 1);
    look_at_status(s);
}

static void begin(script *s) {
    script_option(s, "disabled-read", script_below(s, 2));
    for (uint32_t cpu = 0; cpu < 2 && script_chance(s, 90); cpu++) {
        write_cnt_of(s, cpu);
    }
}

static const script_move moves[] = {write_cnt, write_sync, send_words, receive_words,
                                    look_at_status};

static const script_move long_runs[] = {pass_many_words, pass_many_words, repeat_one_move};

const fuzz_profile nds_ipc_profile = {.begin = begin,
                                      .moves = moves,
                                      .move_count = FERRY_COUNT(moves),
                                      .long_runs = long_runs,
                                      .long_run_count = FERRY_COUNT(long_runs)};
