/* What ferry/gc_pi.h states, and no sequence of accesses can show. */
#include "ferry/gc_pi.h"
#include "plugin/common/tests/check.h"

#include <stdlib.h>
#include <string.h>

static void check_refused(ferry_gc_pi_config config, const char *words) {
    ferry_gc_pi pi;
    ferry_gc_pi before;
    memset(&pi, 0xA5, sizeof pi);
    memcpy(&before, &pi, sizeof pi);
    CHECK(refused_with(ferry_gc_pi_init(&pi, &config), words));
    CHECK(same_bytes(&pi, &before, sizeof pi));
}

/* Init touches no RAM, so one byte can stand for a bank. */
static void test_configs(void) {
    uint8_t ram[1];
    size_t most = FERRY_GC_PI_MAX_RAM_SIZE;
    check_refused((ferry_gc_pi_config){.model = FERRY_GC_PI_MODEL_LEGACY + 1}, "model");
    check_refused((ferry_gc_pi_config){.ram = ram, .ram_size = most + 1}, "128 MiB");
    check_refused((ferry_gc_pi_config){.ram2 = ram, .ram2_size = most + 1}, "128 MiB");
    for (size_t size = 2 * most; size != 0; size *= 2) {
        check_refused((ferry_gc_pi_config){.ram = ram, .ram_size = size}, "128 MiB");
        check_refused((ferry_gc_pi_config){.ram2 = ram, .ram2_size = size}, "128 MiB");
    }
    check_refused((ferry_gc_pi_config){.ram_size = 1}, "no memory");
    check_refused((ferry_gc_pi_config){.ram2_size = 1}, "no memory");
    ferry_gc_pi pi;
    ferry_gc_pi_config largest = {.ram = ram, .ram_size = most, .ram2 = ram, .ram2_size = most};
    CHECK(!ferry_gc_pi_init(&pi, &largest));

    ferry_setting settings[3] = {{0}, {.number = 1}, {.number = 1}};
    CHECK(ferry_gc_pi_device.init(&pi, &(ferry_setup){settings, NULL, 2}));
    CHECK(ferry_gc_pi_device.init(&pi, &(ferry_setup){settings, ram, 1}));
}

/* No comparison with the oracle shows this, as the oracle is given as much memory. */
static void test_memory_size(void) {
    ferry_setting settings[3] = {{0}};
    CHECK(ferry_gc_pi_device.memory_size(settings) == 24 << 20);
    settings[1].number = 1;
    settings[2].number = 2;
    CHECK(ferry_gc_pi_device.memory_size(settings) == 3);
}

/* The device interface shows the banks as one memory, wherever the typed init put them. */
static void test_banks_apart(void) {
    uint8_t ram[] = {1, 2, 3};
    uint8_t ram2[] = {4, 5};
    ferry_gc_pi_config config = {FERRY_GC_PI_MODEL_WII, ram, sizeof ram, ram2, sizeof ram2};
    ferry_gc_pi pi;
    uint32_t output = 0;
    while (strcmp(ferry_gc_pi_device.outputs[output].name, "ram") != 0) {
        output++;
    }
    CHECK(!ferry_gc_pi_init(&pi, &config));
    CHECK(ferry_gc_pi_device.get(&pi, 0, output, 1) == 0x02030405);
    CHECK(ferry_gc_pi_device.get(&pi, 0, output, 2) == 0);
}

static void test_without_config(void) {
    static const uint8_t burst[FERRY_GC_PI_BURST_SIZE];
    ferry_gc_pi pi;
    CHECK(!ferry_gc_pi_init(&pi, NULL));
    ferry_gc_pi_burst(&pi, burst);
    CHECK(ferry_gc_pi_take_dropped(&pi));
    CHECK(ferry_gc_pi_read32(&pi, FERRY_GC_PI_FIFO_CURRENT) == FERRY_GC_PI_WRAPPED_GAMECUBE);

    /* Many sources in one call, of which four latch (PI-03, PI-03b). */
    ferry_gc_pi_set_source(&pi, UINT32_MAX, true);
    CHECK(ferry_gc_pi_read32(&pi, FERRY_GC_PI_CAUSE) == 0x13FFF);
    ferry_gc_pi_set_source(&pi, UINT32_MAX, false);
    CHECK(ferry_gc_pi_read32(&pi, FERRY_GC_PI_CAUSE) == 0x13003);
}

/* A state ends with the number of bytes in the pipe, and those bytes. A whole burst never waits. */
static void test_largest_state(void) {
    enum { PIPE_BYTES_AT = FERRY_GC_PI_STATE_SIZE - FERRY_GC_PI_BURST_SIZE };
    ferry_gc_pi pi;
    CHECK(!ferry_gc_pi_init(&pi, NULL));
    for (uint32_t i = 1; i < FERRY_GC_PI_BURST_SIZE; i++) {
        ferry_gc_pi_gather(&pi, 8, 0);
    }
    uint8_t state[FERRY_GC_PI_STATE_SIZE + 1] = {0};
    CHECK(ferry_gc_pi_save(&pi, state, sizeof state) == FERRY_GC_PI_STATE_SIZE);
    state[PIPE_BYTES_AT]++;
    CHECK(refused_with(ferry_gc_pi_load(&pi, state, sizeof state), "out of range"));
}

/* Two flags stand before the resets and the number of bytes in the pipe. */
static void test_order_of_flags(void) {
    ferry_gc_pi pi;
    CHECK(!ferry_gc_pi_init(&pi, NULL));
    ferry_gc_pi_write32(&pi, FERRY_GC_PI_FIFO_ABORT, FERRY_GC_PI_FIFO_ABORT_REQUEST);
    uint8_t state[FERRY_GC_PI_STATE_SIZE];
    size_t size = ferry_gc_pi_save(&pi, state, sizeof state);
    CHECK(state[size - 4] == 0 && state[size - 3] == 1);
}

/* The model is named as the cause, though the state also has a source that a GameCube lacks. */
static void test_other_model(void) {
    ferry_gc_pi pi;
    CHECK(!ferry_gc_pi_init(&pi, &(ferry_gc_pi_config){.model = FERRY_GC_PI_MODEL_WII}));
    ferry_gc_pi_set_source(&pi, UINT32_MAX, true);
    uint8_t state[FERRY_GC_PI_STATE_SIZE];
    size_t size = ferry_gc_pi_save(&pi, state, sizeof state);
    CHECK(!ferry_gc_pi_init(&pi, NULL));
    CHECK(refused_with(ferry_gc_pi_load(&pi, state, size), "another model"));
}

/* The count is modulo 2^32 (PI-19). A state stands for the bursts that take it there. */
static void test_count_wraps(void) {
    enum { COUNT_AT = 35, BURSTS = 4 };
    static const uint8_t bytes[BURSTS * FERRY_GC_PI_BURST_SIZE];
    uint8_t ram[2 * sizeof bytes];
    ferry_gc_pi pi;
    CHECK(!ferry_gc_pi_init(&pi, &(ferry_gc_pi_config){.ram = ram, .ram_size = sizeof ram}));
    ferry_gc_pi_write32(&pi, FERRY_GC_PI_FIFO_END, sizeof ram - 4);
    uint8_t state[FERRY_GC_PI_STATE_SIZE];
    size_t size = ferry_gc_pi_save(&pi, state, sizeof state);
    memset(state + COUNT_AT, 0xFF, 4);
    state[COUNT_AT] = 0xFD;
    CHECK(!ferry_gc_pi_load(&pi, state, size));
    CHECK(ferry_gc_pi_burst_count(&pi) == UINT32_MAX - 2);
    ferry_gc_pi_burst(&pi, bytes);
    CHECK(ferry_gc_pi_burst_count(&pi) == UINT32_MAX - 1);
    ferry_gc_pi_bursts(&pi, bytes, BURSTS);
    CHECK(ferry_gc_pi_burst_count(&pi) == BURSTS - 2);
}

/* One call goes round a ring of more than 16 MiB, and stores its first slots a second time. */
static void test_many_bursts(void) {
    enum { SIZE = FERRY_GC_PI_BURST_SIZE, SLOTS = 0x80123, AGAIN = 0x145, STRIDE = 0x1FFF };
    size_t ring = (size_t)SLOTS * SIZE;
    uint8_t *ram = calloc(SLOTS, SIZE);
    uint8_t *bytes = calloc(SLOTS + AGAIN, SIZE);
    CHECK(ram && bytes);
    for (size_t i = 0; i < SLOTS; i += STRIDE) {
        bytes[i * SIZE] = (uint8_t)(1 + i / STRIDE);
    }
    bytes[ring - 1] = 0xA1;
    memset(bytes + ring, 0xB2, (size_t)AGAIN * SIZE);

    ferry_gc_pi pi;
    CHECK(!ferry_gc_pi_init(&pi, &(ferry_gc_pi_config){.ram = ram, .ram_size = ring}));
    ferry_gc_pi_write32(&pi, FERRY_GC_PI_FIFO_END, (uint32_t)ring - 4);
    ferry_gc_pi_bursts(&pi, bytes, SLOTS + AGAIN);
    CHECK(ferry_gc_pi_burst_count(&pi) == SLOTS + AGAIN);
    CHECK(ferry_gc_pi_read32(&pi, FERRY_GC_PI_FIFO_CURRENT) ==
          (FERRY_GC_PI_WRAPPED_GAMECUBE | AGAIN * SIZE));
    size_t twice = (size_t)AGAIN * SIZE;
    CHECK(same_bytes(ram, bytes + ring, twice));
    CHECK(same_bytes(ram + twice, bytes + twice, ring - twice));
    free(bytes);
    free(ram);
}

/* With no RAM they are all dropped, so the 512 MiB are never read and take no memory. */
static void test_more_than_2_24_bursts(void) {
    enum { BURSTS = (1 << 24) + 1 };
    uint8_t *bytes = calloc(BURSTS, FERRY_GC_PI_BURST_SIZE);
    ferry_gc_pi pi;
    CHECK(bytes && !ferry_gc_pi_init(&pi, NULL));
    ferry_gc_pi_bursts(&pi, bytes, BURSTS);
    CHECK(ferry_gc_pi_burst_count(&pi) == BURSTS);
    free(bytes);
}

API_TESTS(gc_pi) {
    test_configs();
    test_memory_size();
    test_banks_apart();
    test_without_config();
    test_largest_state();
    test_order_of_flags();
    test_other_model();
    test_count_wraps();
    test_many_bursts();
    test_more_than_2_24_bursts();
}
