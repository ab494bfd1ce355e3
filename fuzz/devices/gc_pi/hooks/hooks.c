/* What gc-pi adds to the replay. */
#include "ferry/gc_pi.h"
#include "fuzz/hooks/hooks.h"
#include "fuzz/trace/description.h"

#include <string.h>

static uint32_t read_any_width(void *self, ferry_time now, uint32_t port, uint32_t address,
                               uint32_t width) {
    (void)now;
    (void)port;
    return ferry_gc_pi_read(self, address, width);
}

/* A host may leave anything in the bits above the width, and need not decode. */
static void write_any_width(void *self, ferry_time now, uint32_t port, uint32_t address,
                            uint32_t width, uint32_t value) {
    (void)now;
    (void)port;
    ferry_gc_pi_write(self, address, width, value | ~width_mask(width));
    ferry_gc_pi_bursts(self, (const uint8_t *)"", 0);
}

static void pass_widths(ferry_device *copy) {
    copy->read = read_any_width;
    copy->write = write_any_width;
}

static void check_refused(ferry_gc_pi_config config, const char *words) {
    ferry_gc_pi pi;
    ferry_gc_pi before;
    memset(&pi, 0xA5, sizeof pi);
    memcpy(&before, &pi, sizeof pi);
    REPLAY_CHECK(refused_with(ferry_gc_pi_init(&pi, &config), words));
    REPLAY_CHECK(same_bytes(&pi, &before, sizeof pi));
}

/* Init touches no RAM, so one byte can stand for a bank. */
static void check_configs(void) {
    uint8_t ram[1];
    size_t most = FERRY_GC_PI_MAX_RAM_SIZE;
    check_refused((ferry_gc_pi_config){.model = FERRY_GC_PI_MODEL_LEGACY + 1}, "model");
    check_refused((ferry_gc_pi_config){.ram = ram, .ram_size = most + 1}, "128 MiB");
    check_refused((ferry_gc_pi_config){.ram2 = ram, .ram2_size = most + 1}, "128 MiB");
    check_refused((ferry_gc_pi_config){.ram_size = 1}, "no memory");
    check_refused((ferry_gc_pi_config){.ram2_size = 1}, "no memory");
    ferry_gc_pi pi;
    ferry_gc_pi_config largest = {.ram = ram, .ram_size = most, .ram2 = ram, .ram2_size = most};
    REPLAY_CHECK(!ferry_gc_pi_init(&pi, &largest));

    ferry_setting settings[3] = {{0}, {.number = 1}, {.number = 1}};
    REPLAY_CHECK(ferry_gc_pi_device.init(&pi, &(ferry_setup){settings, NULL, 2}));
    REPLAY_CHECK(ferry_gc_pi_device.init(&pi, &(ferry_setup){settings, ram, 1}));
}

/* The oracle is given its memory by this function too. */
static void check_memory_size(void) {
    ferry_setting settings[3] = {{0}};
    REPLAY_CHECK(ferry_gc_pi_device.memory_size(settings) == 24 << 20);
    settings[1].number = 1;
    settings[2].number = 2;
    REPLAY_CHECK(ferry_gc_pi_device.memory_size(settings) == 3);
}

/* The generic interface shows the banks as one memory, wherever the typed init put them. */
static void check_banks_apart(void) {
    uint8_t ram[] = {1, 2, 3};
    uint8_t ram2[] = {4, 5};
    ferry_gc_pi_config config = {FERRY_GC_PI_MODEL_WII, ram, sizeof ram, ram2, sizeof ram2};
    ferry_gc_pi pi;
    uint32_t output = (uint32_t)names_find(output_names(&ferry_gc_pi_device), "ram");
    REPLAY_CHECK(!ferry_gc_pi_init(&pi, &config));
    REPLAY_CHECK(ferry_gc_pi_device.get(&pi, 0, output, 1) == 0x02030405);
    REPLAY_CHECK(ferry_gc_pi_device.get(&pi, 0, output, 2) == 0);
}

static void check_without_config(void) {
    static const uint8_t burst[FERRY_GC_PI_BURST_SIZE];
    ferry_gc_pi pi;
    REPLAY_CHECK(!ferry_gc_pi_init(&pi, NULL));
    ferry_gc_pi_burst(&pi, burst);
    REPLAY_CHECK(ferry_gc_pi_take_dropped(&pi));
    REPLAY_CHECK(ferry_gc_pi_read32(&pi, FERRY_GC_PI_FIFO_CURRENT) == FERRY_GC_PI_WRAPPED_GAMECUBE);

    /* Many sources in one call, of which four latch (PI-03, PI-03b). */
    ferry_gc_pi_set_source(&pi, UINT32_MAX, true);
    REPLAY_CHECK(ferry_gc_pi_read32(&pi, FERRY_GC_PI_CAUSE) == 0x13FFF);
    ferry_gc_pi_set_source(&pi, UINT32_MAX, false);
    REPLAY_CHECK(ferry_gc_pi_read32(&pi, FERRY_GC_PI_CAUSE) == 0x13003);
}

/* A state ends with the number of bytes in the pipe, and those bytes. A whole burst never waits. */
static void check_largest_state(void) {
    ferry_gc_pi pi;
    REPLAY_CHECK(!ferry_gc_pi_init(&pi, NULL));
    for (uint32_t i = 1; i < FERRY_GC_PI_BURST_SIZE; i++) {
        ferry_gc_pi_gather(&pi, 8, 0);
    }
    uint8_t state[FERRY_GC_PI_STATE_SIZE + 1] = {0};
    REPLAY_CHECK(ferry_gc_pi_save(&pi, state, sizeof state) == FERRY_GC_PI_STATE_SIZE);
    state[FERRY_GC_PI_STATE_SIZE - FERRY_GC_PI_BURST_SIZE]++;
    REPLAY_CHECK(refused_with(ferry_gc_pi_load(&pi, state, sizeof state), "out of range"));
}

static void check_promises(void) {
    check_configs();
    check_memory_size();
    check_banks_apart();
    check_without_config();
    check_largest_state();
    check_decoding(&ferry_gc_pi_device, ferry_gc_pi_decodes);
}

/* A bank that is too large gets one byte, so taking it would not go unseen for long. */
static uint8_t *any_bank(host_bytes *h, size_t *size) {
    bool too_large = host_errs(h);
    *size = too_large ? FERRY_GC_PI_MAX_RAM_SIZE + 1 : (size_t)host_number(h, 2);
    return host_lend(h, too_large ? 1 : *size);
}

static ferry_error init_from(void *self, host_bytes *h) {
    ferry_gc_pi_config config = {.model = (ferry_gc_pi_model)host_choice(h, 3)};
    config.ram = any_bank(h, &config.ram_size);
    config.ram2 = any_bank(h, &config.ram2_size);
    return ferry_gc_pi_init(self, host_errs(h) ? NULL : &config);
}

static ferry_error call_from(void *self, ferry_time now, host_bytes *h) {
    (void)now;
    uint32_t number = (uint32_t)host_number(h, 4);
    if (host_below(h, 2)) {
        ferry_gc_pi_set_source(self, number, host_below(h, 2));
    } else {
        ferry_gc_pi_set_error(self, (ferry_gc_pi_error_code)(number >> 1), number);
    }
    return NULL;
}

const replay_hooks gc_pi_hooks = {
    .variants = {{"by the functions that take a width", pass_widths}},
    .check_promises = check_promises,
    .decodes = ferry_gc_pi_decodes,
    .init_from = init_from,
    .call_from = call_from,
};
