/* Sizes, counts and times that no trace can give, with values whose low bits would mislead. */
#include "ferry/nds_card.h"
#include "plugin/common/tests/check.h"
#include "plugin/nds_card/tests/parts.h"

#include <stdlib.h>
#include <string.h>

typedef ferry_nds_card_config config;

#define ARM9 FERRY_NDS_ARM9
#define LATE ((ferry_time)1 << 62)
#define HUGE_SIZE (SIZE_MAX / 2 + 1)

static ferry_nds_card card;
static uint8_t image[0x1048];
static uint8_t state[FERRY_NDS_CARD_STATE_SIZE];

static void start_at(ferry_nds_card *started, ferry_time now, uint32_t control) {
    config chosen = {.image = image, .image_size = sizeof image};
    CHECK(!ferry_nds_card_init(started, &chosen));
    ferry_nds_card_write8(started, 0, ARM9, FERRY_NDS_CARD_COMMAND, 0xB8);
    ferry_nds_card_write32(started, now, ARM9, FERRY_NDS_CARD_ROMCTRL, control);
}

static void check_refused(config chosen, const char *words) {
    CHECK(refused_with(ferry_nds_card_init(&card, &chosen), words));
}

static void test_huge_configs(void) {
    check_refused((config){.image = image, .image_size = HUGE_SIZE + sizeof image}, "512 MiB");
    check_refused((config){.key1_table = image, .key1_table_size = HUGE_SIZE + sizeof image},
                  "4168 bytes");
    check_refused((config){.save_chip = FERRY_NDS_CARD_SAVE_EEPROM_512,
                           .save_memory = image,
                           .save_size = HUGE_SIZE + 0x200},
                  "size of the save chip");
}

/* The first word comes after 60 cycles, and each other one 20 later. */
static void test_huge_counts(void) {
    static uint8_t bytes[4 * FERRY_NDS_CARD_MAX_WORDS];
    static const uint32_t counts[] = {0x10000, 0x10001, 0x1000000, 0x80000001, UINT32_MAX};
    const ferry_time last = LATE + 40 + 20 * (ferry_time)FERRY_NDS_CARD_MAX_WORDS;
    for (size_t i = 0; i < FERRY_COUNT(counts); i++) {
        memset(bytes, 0, sizeof bytes);
        start_at(&card, LATE, 0xA6000000);
        CHECK(ferry_nds_card_words_ready(&card, ARM9, counts[i]) == last);
        CHECK(ferry_nds_card_read_words(&card, LATE, ARM9, bytes, counts[i]) ==
              FERRY_NDS_CARD_MAX_WORDS);
        CHECK(bytes[0] == 0xC2 && bytes[sizeof bytes - 4] == 0xC2);
        CHECK(ferry_nds_card_poll(&card, 0, ARM9) == 0x26000000);
    }
}

/* Saving and loading touch only the state's own bytes, so the buffer can stand for a larger one. */
static void test_huge_buffers(void) {
    const ferry_device *device = &ferry_nds_card_device;
    ferry_nds_card *instance = calloc(1, device->size);
    CHECK(instance && !ferry_nds_card_init(instance, NULL));
    size_t size = device->save(instance, NULL, 0);
    for (size_t extra = 0; extra < size; extra++) {
        memset(state, 0xFF, size);
        CHECK(device->save(instance, state, HUGE_SIZE + extra) == size);
        CHECK(state[0] == 'F' && state[size - 1] == 0);
    }
    CHECK(refused_with(device->load(instance, state, HUGE_SIZE + size), "after its end"));
    free(instance);
}

static uint32_t input_named(const char *name) {
    uint32_t input = 0;
    while (strcmp(ferry_nds_card_device.inputs[input].name, name) != 0) {
        input++;
    }
    return input;
}

static void test_huge_inputs(void) {
    const ferry_device *device = &ferry_nds_card_device;
    ferry_nds_card *instance = calloc(1, device->size);
    const uint32_t value = 0;
    uint32_t owner = input_named("owner");
    CHECK(instance && !ferry_nds_card_init(instance, NULL));
    CHECK(refused_with(device->set(instance, 0, 0x1000000 + owner, &value, 1), "no such input"));
    CHECK(refused_with(device->set(instance, 0, owner, &value, 0x1000001), "too many"));
    free(instance);
}

/* While a word waits, a DMA channel would take it at the device's latest time. */
static ferry_time clock_of(const ferry_nds_card *reading) {
    return ferry_nds_card_words_ready(reading, ARM9, 1);
}

/* A trace would have to step its clock back to see these. */
static void test_late_calls(void) {
    const ferry_device *device = &ferry_nds_card_device;
    ferry_nds_card *instance = calloc(1, device->size);
    uint8_t bytes[4];
    CHECK(instance);
    start_at(instance, 0, 0xA1000000);
    CHECK(!device->set(instance, LATE, input_named("flush"), NULL, 0));
    CHECK(clock_of(instance) == LATE);
    CHECK(device->advance(instance, LATE + 1) == FERRY_NEVER && clock_of(instance) == LATE + 1);
    CHECK(ferry_nds_card_read_words(instance, LATE + 2, ARM9, bytes, 1) == 1);
    CHECK(clock_of(instance) == LATE + 2);
    device->reset(instance, LATE);
    ferry_nds_card_write32(instance, 0, ARM9, FERRY_NDS_CARD_ROMCTRL, 0xA0000000);
    CHECK(ferry_nds_card_next_event(instance) == LATE + 40);
    free(instance);
}

/* Two states a cycle apart differ last in the wait that remains. With none, the end is overdue. */
static void test_overdue_at_a_late_time(void) {
    static uint8_t earlier[sizeof state];
    start_at(&card, LATE, 0xA0000000);
    size_t size = ferry_nds_card_save(&card, earlier, sizeof earlier);
    ferry_nds_card_advance(&card, LATE + 1);
    CHECK(ferry_nds_card_save(&card, state, sizeof state) == size);
    size_t wait = size - 1;
    while (wait > 0 && state[wait] == earlier[wait]) {
        wait--;
    }
    CHECK(state[wait] == 39);
    state[wait] = 0;
    CHECK(refused_with(ferry_nds_card_load(&card, state, size), "overdue"));
}

void nds_card_scale_tests(void) {
    test_huge_configs();
    test_huge_counts();
    test_huge_buffers();
    test_huge_inputs();
    test_late_calls();
    test_overdue_at_a_late_time();
}
