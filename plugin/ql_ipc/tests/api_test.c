/* What ferry/ql_ipc.h states, and no sequence of accesses can show. */
#include "ferry/ql_ipc.h"
#include "plugin/common/tests/check.h"
#include "plugin/ql_ipc/tests/large_test.h"

#include <stddef.h>
#include <string.h>

enum { COMMAND_OPEN_SER1 = 0x2, COMMAND_START_SOUND = 0xA, COMMAND_KILL_SOUND = 0xB };
enum { SOUND_BITS = 64 };

static void check_refused(ferry_ql_ipc_config config, const char *words) {
    ferry_ql_ipc ipc;
    ferry_ql_ipc before;
    memset(&ipc, 0xA5, sizeof ipc);
    memcpy(&before, &ipc, sizeof ipc);
    CHECK(refused_with(ferry_ql_ipc_init(&ipc, &config), words));
    CHECK(same_bytes(&ipc, &before, sizeof ipc));
}

static void test_configs(void) {
    check_refused((ferry_ql_ipc_config){.write_port = 2}, "write-port");
    check_refused((ferry_ql_ipc_config){.p26 = 2}, "p26");
    check_refused((ferry_ql_ipc_config){.bit_time = 2}, "bit-time");
    check_refused((ferry_ql_ipc_config){.modifier_change = 2}, "modifier-change");
    check_refused((ferry_ql_ipc_config){.ghosting = 2}, "ghosting");
    /* No comparison with the oracle shows this, as the oracle is given as much memory. */
    CHECK(ferry_ql_ipc_device.memory_size(NULL) == 2052);
}

/* The device interface refuses these before the typed API sees them. */
static void test_sample_rates(ferry_ql_ipc *ipc) {
    static const uint32_t rates[] = {7999, 192001};
    for (uint32_t i = 0; i < FERRY_COUNT(rates); i++) {
        int16_t sample = 0;
        size_t taken = 1;
        CHECK(refused_with(ferry_ql_ipc_take_samples(ipc, 999, rates[i], &sample, 1, &taken),
                           "sample rate"));
        CHECK(taken == 0);
    }
}

static void power_on_and_send(ferry_ql_ipc *ipc, uint32_t command, uint32_t zeros) {
    const ferry_ql_ipc_config config = {.bit_time = FERRY_QL_IPC_BIT_TIME_INSTANT};
    CHECK(!ferry_ql_ipc_init(ipc, &config));
    ferry_ql_ipc_write8(ipc, 0, FERRY_QL_IPC_WRITE, FERRY_QL_IPC_WRITE_RELEASE);
    for (uint32_t bit = 0; bit < 4 + zeros; bit++, command <<= 1) {
        ferry_ql_ipc_write8(ipc, 0, FERRY_QL_IPC_WRITE,
                            command & 8 ? FERRY_QL_IPC_WRITE_ONE : FERRY_QL_IPC_WRITE_ZERO);
    }
}

/* Advancing to FERRY_NEVER moves nothing. By QL-26c, even the last time is quick to reach. */
static void test_end_of_time(ferry_ql_ipc *ipc) {
    power_on_and_send(ipc, COMMAND_START_SOUND, SOUND_BITS);
    ferry_time first = ferry_ql_ipc_advance(ipc, 0);
    CHECK(ferry_ql_ipc_advance(ipc, FERRY_NEVER) == first);
    ferry_time next = ferry_ql_ipc_advance(ipc, INT64_MAX);
    CHECK(next > INT64_MAX && next < (ferry_time)INT64_MAX + 9000);
    ferry_ql_ipc_reset(ipc, INT64_MAX);
    CHECK(ipc->now == INT64_MAX);
    ferry_ql_ipc_reset(ipc, (ferry_time)INT64_MAX + 1);
    CHECK(ipc->now == 0);
}

/* While the receiver is full, a byte that waits to be sent gives no next event. */
static void test_idle_when_full(ferry_ql_ipc *ipc) {
    power_on_and_send(ipc, COMMAND_OPEN_SER1, 0);
    CHECK(!ferry_ql_ipc_set_serial(ipc, 0, FERRY_QL_IPC_SER1, (const uint8_t *)"x", 1));
    while (ferry_ql_ipc_serial_ready(ipc, FERRY_QL_IPC_SER1)) {
        ferry_ql_ipc_set_serial_force(ipc, 0, FERRY_QL_IPC_SER1, 0, true);
    }
    CHECK(ferry_ql_ipc_advance(ipc, 0) == FERRY_NEVER);
}

/* A saved state with nothing waiting, by the sizes of its fields in state.c. */
typedef struct state_layout {
    uint8_t header[10], clock[8];
    uint8_t link_wait[4], link[3], processor[8], command[77], keyboard[27];
    uint8_t keys_buffered[1], keys_to_type[1], sound_wait[4];
    union {
        uint8_t sound_restart[4]; /* with a sound, the rest comes later */
        struct {
            uint8_t speaker_and_sample_clock[9], sample_remainder[4], edges[2], untaken_edges[2];
            uint8_t ser1_flags[2], bytes_received[1], bytes_to_send[2];
        };
    };
} state_layout;

/* The state is cut off after the field, so it is refused for that unless the field is refused. */
static void check_limit(ferry_ql_ipc *ipc, size_t at, size_t size, uint64_t most) {
    uint8_t state[FERRY_QL_IPC_STATE_SIZE];
    ferry_ql_ipc_save(ipc, state, sizeof state);
    for (uint64_t value = most; value <= most + 1; value++) {
        for (size_t i = 0; i < size; i++) {
            state[at + i] = (uint8_t)(value >> (8 * i));
        }
        CHECK(refused_with(ferry_ql_ipc_load(ipc, state, at + size),
                           value == most ? "cut short" : "out of range"));
    }
}

#define FIELD(name) offsetof(state_layout, name), sizeof((state_layout *)0)->name

/* states.limits changes one byte at a time, and so cannot show these. */
static void test_limits(ferry_ql_ipc *ipc) {
    power_on_and_send(ipc, COMMAND_KILL_SOUND, 0);
    check_limit(ipc, FIELD(clock), INT64_MAX);
    check_limit(ipc, FIELD(link_wait), 131072);
    check_limit(ipc, FIELD(keys_buffered), 7);
    check_limit(ipc, FIELD(keys_to_type), 128);
    check_limit(ipc, FIELD(sample_remainder), 575999);
    check_limit(ipc, FIELD(edges), 256);
    check_limit(ipc, FIELD(bytes_received), 63);
    check_limit(ipc, FIELD(bytes_to_send), 256);
    power_on_and_send(ipc, COMMAND_START_SOUND, SOUND_BITS);
    check_limit(ipc, FIELD(sound_restart), 1U << 26);
}

/* Neighbours of one size and limit, which are equal in the states of states.limits. */
static void test_field_order(ferry_ql_ipc *ipc) {
    enum { DURATION_BYTE = 4, FROM_RESTART_TO_LAST = 22 };
    uint8_t state[FERRY_QL_IPC_STATE_SIZE];
    power_on_and_send(ipc, COMMAND_START_SOUND, 0);
    for (uint32_t bit = 0; bit < SOUND_BITS; bit++) {
        ferry_ql_ipc_write8(ipc, 0, FERRY_QL_IPC_WRITE,
                            bit / 8 == DURATION_BYTE ? FERRY_QL_IPC_WRITE_ONE
                                                     : FERRY_QL_IPC_WRITE_ZERO);
    }
    ferry_ql_ipc_set_key(ipc, 8000, FERRY_QL_IPC_KEY_SHIFT, true);
    ferry_ql_ipc_save(ipc, state, sizeof state);
    const uint8_t *pressed_and_sample = state + offsetof(state_layout, keyboard);
    CHECK(pressed_and_sample[0] == 1 && pressed_and_sample[8] == 0);
    const uint8_t *last_and_overdue =
        state + offsetof(state_layout, sound_restart) + FROM_RESTART_TO_LAST;
    CHECK(last_and_overdue[0] == 1 && last_and_overdue[1] == 0);
}

API_TESTS(ql_ipc) {
    ferry_ql_ipc ipc;
    CHECK(!ferry_ql_ipc_init(&ipc, NULL));
    test_configs();
    test_sample_rates(&ipc);
    test_end_of_time(&ipc);
    test_idle_when_full(&ipc);
    test_limits(&ipc);
    test_field_order(&ipc);
    ql_ipc_large_tests();
}
