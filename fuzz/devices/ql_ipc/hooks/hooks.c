/* What ql-ipc adds to the replay. */
#include "ferry/ql_ipc.h"
#include "fuzz/hooks/hooks.h"

#include <stdlib.h>
#include <string.h>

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

static void check_refused(ferry_ql_ipc_config config, const char *words) {
    ferry_ql_ipc ipc;
    ferry_ql_ipc before;
    memset(&ipc, 0xA5, sizeof ipc);
    memcpy(&before, &ipc, sizeof ipc);
    REPLAY_CHECK(refused_with(ferry_ql_ipc_init(&ipc, &config), words));
    REPLAY_CHECK(same_bytes(&ipc, &before, sizeof ipc));
}

static void check_configs(void) {
    check_refused((ferry_ql_ipc_config){.write_port = 2}, "write-port");
    check_refused((ferry_ql_ipc_config){.p26 = 2}, "p26");
    check_refused((ferry_ql_ipc_config){.bit_time = 2}, "bit-time");
    check_refused((ferry_ql_ipc_config){.modifier_change = 2}, "modifier-change");
    /* The oracle is given its memory by this function too. */
    REPLAY_CHECK(ferry_ql_ipc_device.memory_size(NULL) == 2052);
}

/* The generic interface refuses these before the typed API sees them. */
static void check_sample_rates(ferry_ql_ipc *ipc) {
    static const uint32_t rates[] = {7999, 192001};
    for (uint32_t i = 0; i < FERRY_COUNT(rates); i++) {
        int16_t sample = 0;
        size_t taken = 1;
        REPLAY_CHECK(refused_with(ferry_ql_ipc_take_samples(ipc, 999, rates[i], &sample, 1, &taken),
                                  "sample rate"));
        REPLAY_CHECK(taken == 0);
    }
}

/* Each of the link's two bytes lies in a long word, any of whose addresses may reach it. */
static void check_decodes(void) {
    for (uint32_t address = 0x17FC0; address < 0x18080; address++) {
        uint32_t word = address & ~3U;
        REPLAY_CHECK(ferry_ql_ipc_decodes(address) == (word == 0x18000 || word == 0x18020));
    }
}

static void power_on_and_send(ferry_ql_ipc *ipc, uint32_t command, uint32_t zeros) {
    const ferry_ql_ipc_config config = {.bit_time = FERRY_QL_IPC_BIT_TIME_INSTANT};
    REPLAY_CHECK(!ferry_ql_ipc_init(ipc, &config));
    ferry_ql_ipc_write8(ipc, 0, FERRY_QL_IPC_WRITE, FERRY_QL_IPC_WRITE_RELEASE);
    for (uint32_t bit = 0; bit < 4 + zeros; bit++, command <<= 1) {
        ferry_ql_ipc_write8(ipc, 0, FERRY_QL_IPC_WRITE,
                            command & 8 ? FERRY_QL_IPC_WRITE_ONE : FERRY_QL_IPC_WRITE_ZERO);
    }
}

/* FERRY_NEVER, passed back, moves nothing. QL-26c bounds the work of reaching the last time. */
static void check_end_of_time(ferry_ql_ipc *ipc) {
    power_on_and_send(ipc, 0xA, 64);
    ferry_time first = ferry_ql_ipc_advance(ipc, 0);
    REPLAY_CHECK(ferry_ql_ipc_advance(ipc, FERRY_NEVER) == first);
    ferry_time next = ferry_ql_ipc_advance(ipc, INT64_MAX);
    REPLAY_CHECK(next > INT64_MAX && next < (ferry_time)INT64_MAX + 9000);
    ferry_ql_ipc_reset(ipc, INT64_MAX);
    REPLAY_CHECK(ipc->now == INT64_MAX);
    ferry_ql_ipc_reset(ipc, (ferry_time)INT64_MAX + 1);
    REPLAY_CHECK(ipc->now == 0);
}

/* A sender that has lost its handshake is no reason to come back. */
static void check_idle_when_full(ferry_ql_ipc *ipc) {
    power_on_and_send(ipc, 0x2, 0);
    REPLAY_CHECK(!ferry_ql_ipc_set_serial(ipc, 0, FERRY_QL_IPC_SER1, (const uint8_t *)"x", 1));
    while (ferry_ql_ipc_serial_ready(ipc, FERRY_QL_IPC_SER1)) {
        ferry_ql_ipc_set_serial_force(ipc, 0, FERRY_QL_IPC_SER1, 0, true);
    }
    REPLAY_CHECK(ferry_ql_ipc_advance(ipc, 0) == FERRY_NEVER);
}

/* Limits that no change of one byte shows. The state is cut off after the field, so that it is
 * refused for that unless the field is refused first. */
static void check_limit(ferry_ql_ipc *ipc, size_t at, size_t size, uint64_t most) {
    uint8_t state[FERRY_QL_IPC_STATE_SIZE];
    ferry_ql_ipc_save(ipc, state, sizeof state);
    for (uint64_t value = most; value <= most + 1; value++) {
        for (size_t i = 0; i < size; i++) {
            state[at + i] = (uint8_t)(value >> (8 * i));
        }
        REPLAY_CHECK(refused_with(ferry_ql_ipc_load(ipc, state, at + size),
                                  value == most ? "cut short" : "out of range"));
    }
}

static void check_limits(ferry_ql_ipc *ipc) {
    power_on_and_send(ipc, 0xB, 0);
    check_limit(ipc, 10, 8, INT64_MAX); /* the clock */
    check_limit(ipc, 18, 4, 131072);    /* a wait */
    check_limit(ipc, 137, 1, 7);        /* buffered keys */
    check_limit(ipc, 138, 1, 128);      /* keys to type */
    check_limit(ipc, 152, 4, 575999);   /* the sample clock's remainder */
    check_limit(ipc, 156, 2, 256);      /* edges */
    check_limit(ipc, 162, 1, 63);       /* bytes received */
    check_limit(ipc, 163, 2, 256);      /* bytes to send */
    power_on_and_send(ipc, 0xA, 64);
    check_limit(ipc, 143, 4, 1U << 26); /* until the sound starts over */
}

static void check_promises(void) {
    ferry_ql_ipc ipc;
    REPLAY_CHECK(!ferry_ql_ipc_init(&ipc, NULL));
    check_configs();
    check_sample_rates(&ipc);
    check_decodes();
    check_end_of_time(&ipc);
    check_idle_when_full(&ipc);
    check_limits(&ipc);
}

static ferry_error init_from(void *self, host_bytes *h) {
    ferry_ql_ipc_config config = {.write_port = (ferry_ql_ipc_write_port)host_choice(h, 2)};
    config.p26 = (ferry_ql_ipc_p26)host_choice(h, 2);
    config.bit_time = (ferry_ql_ipc_bit_time)host_choice(h, 2);
    config.modifier_change = (ferry_ql_ipc_modifier_change)host_choice(h, 2);
    return ferry_ql_ipc_init(self, host_errs(h) ? NULL : &config);
}

static ferry_error call_from(void *self, ferry_time now, host_bytes *h) {
    uint32_t rate = (uint32_t)host_number(h, 3);
    size_t capacity = (size_t)host_number(h, 1);
    size_t taken = SIZE_MAX;
    int16_t *samples = allocate(capacity * sizeof *samples);
    ferry_error error = ferry_ql_ipc_take_samples(self, now, rate, samples, capacity, &taken);
    REPLAY_CHECK(!error == (rate >= 8000 && rate <= 192000) && taken <= (error ? 0 : capacity));
    free(samples);
    return error;
}

const replay_hooks ql_ipc_hooks = {
    .variants = {{"by the functions named after a width", name_widths}},
    .check_promises = check_promises,
    .decodes = ferry_ql_ipc_decodes,
    .init_from = init_from,
    .call_from = call_from,
};
