/* Large counts, times and addresses, where only a host's own calls can pass them. */
#include "plugin/ql_ipc/tests/large_test.h"

#include "ferry/ql_ipc.h"
#include "plugin/common/tests/check.h"

#include <stdlib.h>

enum { QUEUE_BYTES = 256, LOG_EDGES = 256, BACKLOG_SAMPLES = 17158 };
#define LATE ((ferry_time)1 << 48)

static void power_on(ferry_ql_ipc *ipc) {
    CHECK(!ferry_ql_ipc_init(ipc, NULL));
    ferry_ql_ipc_write8(ipc, 0, FERRY_QL_IPC_WRITE, FERRY_QL_IPC_WRITE_RELEASE);
}

/* Sends command A with every parameter 0, and returns a time by which the edge log is full. */
static ferry_time play_sound(ferry_ql_ipc *ipc) {
    ferry_time now = 0;
    power_on(ipc);
    for (uint32_t bit = 0; bit < 4 + 64; bit++, now += 1000) {
        ferry_ql_ipc_write8(ipc, now, FERRY_QL_IPC_WRITE,
                            bit == 0 || bit == 2 ? FERRY_QL_IPC_WRITE_ONE
                                                 : FERRY_QL_IPC_WRITE_ZERO);
    }
    return now + 3000000;
}

/* A count that does not fit is refused before any of the data is read. */
static void test_too_many(ferry_ql_ipc *ipc, size_t count) {
    power_on(ipc);
    CHECK(refused_with(
        ferry_ql_ipc_set_serial(ipc, 0, FERRY_QL_IPC_SER1, (const uint8_t *)"a", count), "fit"));
    CHECK(refused_with(ferry_ql_ipc_type(ipc, 0, "a", count), "fit"));
    CHECK(ferry_ql_ipc_serial_room(ipc, FERRY_QL_IPC_SER1) == QUEUE_BYTES);
    CHECK(ferry_ql_ipc_type_room(ipc) == 128);
}

static void test_whole_queue(ferry_ql_ipc *ipc) {
    static const uint8_t bytes[QUEUE_BYTES];
    power_on(ipc);
    CHECK(!ferry_ql_ipc_set_serial(ipc, 0, FERRY_QL_IPC_SER2, bytes, sizeof bytes));
    CHECK(ferry_ql_ipc_serial_room(ipc, FERRY_QL_IPC_SER2) == 0);
}

/* The buffers need hold only the most that the device ever has to give. */
static void test_audio_capacity(ferry_ql_ipc *ipc, size_t capacity) {
    ferry_ql_ipc_edge edges[LOG_EDGES];
    int16_t *samples = malloc(BACKLOG_SAMPLES * sizeof *samples);
    size_t taken = 0;
    ferry_time now = play_sound(ipc);
    CHECK(samples);
    CHECK(ferry_ql_ipc_take_edges(ipc, now, edges, capacity) == LOG_EDGES);
    CHECK(!ferry_ql_ipc_take_samples(ipc, now, FERRY_QL_IPC_SAMPLE_RATE_MAX, samples, capacity,
                                     &taken));
    CHECK(taken == BACKLOG_SAMPLES);
    free(samples);
}

static void test_state_sizes(ferry_ql_ipc *ipc, size_t large) {
    uint8_t state[FERRY_QL_IPC_STATE_SIZE] = {0};
    power_on(ipc);
    size_t size = ferry_ql_ipc_device.save(ipc, state, large);
    CHECK(!ferry_ql_ipc_load(ipc, state, size));
    CHECK(refused_with(ferry_ql_ipc_device.load(ipc, state, large + size), "after its end"));
}

/* Each would be a good argument without its `high` bit. */
static void test_high_arguments(ferry_ql_ipc *ipc, uint32_t high) {
    static const uint32_t key[3] = {4, 4, 1};
    int16_t sample = 0;
    size_t taken = 0;
    power_on(ipc);
    CHECK(ferry_ql_ipc_device.set(ipc, 0, high, key, 3));
    CHECK(ferry_ql_ipc_device.set(ipc, 0, 0, key, high + 3));
    CHECK(
        ferry_ql_ipc_take_samples(ipc, 0, high + FERRY_QL_IPC_SAMPLE_RATE_MAX, &sample, 1, &taken));
}

static uint32_t read_status(ferry_ql_ipc *ipc, ferry_time now, uint32_t high, uint32_t width) {
    uint32_t address = high | FERRY_QL_IPC_STATUS;
    switch (width) {
    case 8: return ferry_ql_ipc_read8(ipc, now, address);
    case 16: return (uint32_t)ferry_ql_ipc_read16(ipc, now, address) >> 8;
    default: return ferry_ql_ipc_read32(ipc, now, address) >> 24;
    }
}

static void write_one(ferry_ql_ipc *ipc, ferry_time now, uint32_t high, uint32_t width) {
    uint32_t address = high | FERRY_QL_IPC_WRITE;
    switch (width) {
    case 8: ferry_ql_ipc_write8(ipc, now, address, FERRY_QL_IPC_WRITE_ONE); break;
    case 16: ferry_ql_ipc_write16(ipc, now, address, FERRY_QL_IPC_WRITE_ONE); break;
    default: ferry_ql_ipc_write32(ipc, now, address, FERRY_QL_IPC_WRITE_ONE); break;
    }
}

static void test_late_access(ferry_ql_ipc *ipc, uint32_t width) {
    power_on(ipc);
    write_one(ipc, LATE, 0, width);
    CHECK(read_status(ipc, LATE + 80, 0, width) == FERRY_QL_IPC_STATUS_BUSY);
    CHECK(read_status(ipc, LATE + 410, 0, width) == FERRY_QL_IPC_STATUS_DATA);
}

/* The registers have no mirrors. */
static void test_far_access(ferry_ql_ipc *ipc, uint32_t width) {
    power_on(ipc);
    CHECK(read_status(ipc, 0, 0, width) == FERRY_QL_IPC_STATUS_BUSY);
    for (uint32_t high = 1U << 17; high != 0; high <<= 1) {
        CHECK(read_status(ipc, 0, high, width) == 0);
        CHECK(ferry_ql_ipc_device.read(ipc, 0, 0, high | FERRY_QL_IPC_STATUS, width) == 0);
        write_one(ipc, 0, high, width);
        ferry_ql_ipc_device.write(ipc, 0, 0, high | FERRY_QL_IPC_WRITE, width,
                                  FERRY_QL_IPC_WRITE_ONE);
        CHECK(ferry_ql_ipc_advance(ipc, 0) == FERRY_NEVER);
        CHECK(!ferry_ql_ipc_decodes(high | FERRY_QL_IPC_STATUS));
    }
}

void ql_ipc_large_tests(void) {
    ferry_ql_ipc ipc;
    test_whole_queue(&ipc);
    for (uint32_t bits = 8; bits < 32; bits += 8) {
        test_high_arguments(&ipc, 1U << bits);
    }
    for (size_t large = 0x10000; large != 0; large <<= 8) {
        test_too_many(&ipc, large + 1);
        test_audio_capacity(&ipc, large);
        test_state_sizes(&ipc, large);
    }
    for (uint32_t width = 8; width <= 32; width *= 2) {
        test_late_access(&ipc, width);
        test_far_access(&ipc, width);
    }
}
