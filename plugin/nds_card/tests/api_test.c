/* What ferry/nds_card.h states, and no sequence of accesses can show. */
#include "ferry/nds_card.h"
#include "plugin/common/tests/check.h"
#include "plugin/nds_card/tests/idle_cartridge.h"
#include "plugin/nds_card/tests/parts.h"

#include <stddef.h>
#include <stdlib.h>
#include <string.h>

typedef ferry_nds_card_config config;

#define ARM9 FERRY_NDS_ARM9
#define LAST_TIME ((ferry_time)INT64_MAX)
#define LARGEST_IMAGE 0x20000000U

static ferry_nds_card card;
/* Without a KEY1 table, init reads only the header, so that can stand for an image of any size. */
static const uint8_t header[0x200];
static uint8_t save[0x200];
static uint8_t state[FERRY_NDS_CARD_STATE_SIZE];

static config with_image(size_t size) {
    return (config){.image = header, .image_size = size};
}

static config with_eeprom(void) {
    config chosen = with_image(sizeof header);
    chosen.save_chip = FERRY_NDS_CARD_SAVE_EEPROM_512;
    chosen.save_memory = memset(save, 0xFF, sizeof save);
    chosen.save_size = sizeof save;
    return chosen;
}

static void power_on(config chosen) {
    memset(&card, 0xA5, sizeof card);
    CHECK(!ferry_nds_card_init(&card, &chosen));
}

static void check_refused(config chosen, const char *words) {
    static ferry_nds_card before;
    memcpy(&before, &card, sizeof card);
    CHECK(refused_with(ferry_nds_card_init(&card, &chosen), words));
    CHECK(same_bytes(&card, &before, sizeof card));
}

static void test_bad_configs(void) {
    ferry_nds_card_save_chip eeprom = FERRY_NDS_CARD_SAVE_EEPROM_512;
    ferry_nds_card_save_chip unknown = FERRY_NDS_CARD_SAVE_LEARN + 1;
    check_refused(with_image(0), "shorter");
    check_refused(with_image(sizeof header - 1), "shorter");
    check_refused(with_image(LARGEST_IMAGE + 1), "512 MiB");
    check_refused((config){.image_size = sizeof header}, "no data");
    check_refused((config){.key1_table_size = 0x1048}, "no data");
    check_refused((config){.key1_table = header, .key1_table_size = sizeof header}, "4168 bytes");
    check_refused((config){.boot = FERRY_NDS_CARD_BOOT_COLD + 1}, "direct or cold");
    check_refused((config){.save_chip = unknown}, "not one that ferry knows");
    check_refused((config){.save_memory = save, .save_size = 1}, "size of the save chip");
    check_refused((config){.save_chip = eeprom, .save_size = sizeof save}, "save memory");
    CHECK(ferry_nds_card_save_chip_size(unknown) == 0);
}

static void test_bad_cartridges(void) {
    typedef ferry_nds_card_cartridge table;
    static const size_t needed[] = {
        offsetof(table, start),      offsetof(table, receive),      offsetof(table, transmit),
        offsetof(table, finish),     offsetof(table, reset),        offsetof(table, power_off),
        offsetof(table, spi_select), offsetof(table, spi_exchange), offsetof(table, spi_release)};
    table calls;
    for (size_t i = 0; i < FERRY_COUNT(needed); i++) {
        calls = idle_cartridge;
        memset((char *)&calls + needed[i], 0, sizeof calls.start);
        check_refused((config){.cartridge = &calls}, "lacks a function");
    }
    calls = idle_cartridge;
    calls.gap = NULL;
    power_on((config){.cartridge = &calls});
    check_refused((config){.cartridge = &calls, .key2 = true}, "gap function");
    check_refused((config){.cartridge = &calls, .image = header}, "takes the place");
    check_refused((config){.cartridge = &calls, .key1_table = header}, "takes the place");
    check_refused((config){.cartridge = &calls, .chip_id = 1}, "takes the place");
    check_refused((config){.cartridge = &calls, .save_chip = 1}, "takes the place");
}

static void start(ferry_time now, uint8_t opcode, uint32_t control) {
    ferry_nds_card_write8(&card, now, ARM9, FERRY_NDS_CARD_COMMAND, opcode);
    ferry_nds_card_write32(&card, now, ARM9, FERRY_NDS_CARD_ROMCTRL, control);
}

static uint32_t chip_id(void) {
    start(0, 0xB8, 0xA7000000);
    return ferry_nds_card_receive(&card, 60, ARM9);
}

/* CARD-53, for cards too large to keep in a corpus. */
static void test_chip_ids(void) {
    static const uint32_t ids[][2] = {
        {0x200, 0x00C2},     {0x100000, 0x00C2},  {0x100001, 0x01C2},     {0x1000000, 0x0FC2},
        {0x8000000, 0x7FC2}, {0x8000001, 0xFFC2}, {LARGEST_IMAGE, 0xFEC2}};
    for (size_t i = 0; i < FERRY_COUNT(ids); i++) {
        power_on(with_image(ids[i][0]));
        CHECK(chip_id() == ids[i][1]);
    }
    CHECK(!ferry_nds_card_init(&card, NULL) && chip_id() == UINT32_MAX);
    CHECK(refused_with(ferry_nds_card_set_inserted(&card, 0, true), "no card"));
}

/* CARD-69. A trace cannot give an image all three of these fields. */
static void test_dsi_regions(void) {
    static uint8_t image[0x8004] = {
        [0x12] = 2, [0x14] = 3, [0x92] = 1, [0x1B4] = 1, [0x8000] = 0x5A};
    for (uint8_t regions = 0; regions <= 1; regions++) {
        image[0x1B0] = regions;
        power_on((config){.image = image, .image_size = sizeof image});
        ferry_nds_card_write8(&card, 0, ARM9, FERRY_NDS_CARD_COMMAND + 2, 0x08);
        start(0, 0xB7, 0xA7000000);
        CHECK(ferry_nds_card_receive(&card, 60, ARM9) == (regions ? 0x5A : UINT32_MAX));
    }
}

static void check_other_setup(config other, const char *words) {
    power_on(with_image(sizeof header));
    size_t size = ferry_nds_card_save(&card, state, sizeof state);
    power_on(other);
    CHECK(refused_with(ferry_nds_card_load(&card, state, size), words));
}

static void test_other_setups(void) {
    config other = with_eeprom();
    check_other_setup((config){0}, "no image");
    check_other_setup((config){.cartridge = &idle_cartridge}, "host's cartridge");
    check_other_setup(other, "another save chip");
    other.key2 = true;
    check_other_setup(other, "key2");
}

/* No trace shows this, since `reload` always loads into a new device. */
static void test_loading_over_work(void) {
    static const uint32_t write_a_byte[] = {0x06A000, 0x02A040, 0x21A040, 0x5AA000};
    power_on(with_eeprom());
    CHECK(ferry_nds_card_next_event(&card) == FERRY_NEVER);
    size_t size = ferry_nds_card_save(&card, state, sizeof state);
    start(0, 0xB8, 0xA1000000);
    for (uint32_t i = 0; i < FERRY_COUNT(write_a_byte); i++) {
        ferry_nds_card_write32(&card, 64 * i, ARM9, FERRY_NDS_CARD_AUXSPICNT, write_a_byte[i]);
    }
    CHECK(!ferry_nds_card_load(&card, state, size));
    CHECK(ferry_nds_card_advance(&card, 0) == FERRY_NEVER);
    ferry_nds_card_range changed = ferry_nds_card_take_save_changes(&card);
    CHECK(changed.offset == 0x21 && changed.size == 1 && save[0x21] == 0x5A);
}

/* The start of a saved state while the ARM9 reads, by the sizes of its fields in state.c. */
typedef struct state_layout {
    uint8_t header[10], settings[2], clock[8], slot[3], key2[16];
    uint8_t captured_romctrl[4], romctrl[4], connected[1], words_left[4], waits[8];
    uint8_t words_buffered[1];
} state_layout;

/* states.limits cannot show this, since any other count also changes the state's length. */
static void test_overfull_buffer(void) {
    power_on(with_image(sizeof header));
    start(0, 0xB8, 0xA1000000);
    ferry_nds_card_read8(&card, 80, ARM9, FERRY_NDS_CARD_DATA);
    size_t size = ferry_nds_card_save(&card, state, sizeof state);
    CHECK(state[offsetof(state_layout, words_buffered)]++ == 2);
    CHECK(refused_with(ferry_nds_card_load(&card, state, size + 4), "out of range"));
}

/* Nor this: the end of a state in which a NAND card gives its ID is made into a read of its save.
 */
static void test_reading_no_nand_save(void) {
    enum { REPLY = 0x30, READS_SAVE = 1 };
    config chosen = with_image(sizeof header);
    chosen.kind = FERRY_NDS_CARD_KIND_NAND;
    power_on(chosen);
    start(0, 0x94, 0xA1000000);
    size_t size = ferry_nds_card_save(&card, state, sizeof state) - REPLY;
    memcpy(state + size - 7, (const uint8_t[7]){READS_SAVE}, 7);
    CHECK(refused_with(ferry_nds_card_load(&card, state, size), "not there"));
}

/* These calls must move the clock themselves. In a trace, something else has always moved it. */
static void test_catching_up(void) {
    const ferry_device *device = &ferry_nds_card_device;
    uint8_t bytes[4];
    power_on(with_image(sizeof header));
    start(0, 0xB8, 0xA1000000);
    CHECK(ferry_nds_card_read_words(&card, 1000, ARM9, bytes, 1) == 1);
    CHECK(ferry_nds_card_drq(&card, ARM9));

    uint32_t flush = 0;
    while (strcmp(device->inputs[flush].name, "flush") != 0) {
        flush++;
    }
    ferry_nds_card *instance = calloc(1, device->size);
    CHECK(instance && !ferry_nds_card_init(instance, NULL));
    ferry_nds_card_write32(instance, 0, ARM9, FERRY_NDS_CARD_ROMCTRL, 0xA0000000);
    CHECK(!device->set(instance, 40, flush, NULL, 0));
    CHECK(ferry_nds_card_next_event(instance) == FERRY_NEVER);
    free(instance);
}

/* A word takes 20 cycles here, and the first comes after 60. */
static void test_the_last_time(void) {
    uint8_t bytes[8];
    power_on(with_image(sizeof header));
    ferry_nds_card_reset(&card, LAST_TIME - 60);
    start(FERRY_NEVER, 0xB8, 0xA1000000);
    CHECK(ferry_nds_card_advance(&card, LAST_TIME + 1) == LAST_TIME);
    CHECK(ferry_nds_card_words_ready(&card, ARM9, 2) == FERRY_NEVER);
    CHECK(ferry_nds_card_read_words(&card, 0, ARM9, bytes, 2) == 0);
    CHECK(ferry_nds_card_read_words(&card, 0, ARM9, bytes, 1) == 1);
    CHECK(ferry_nds_card_advance(&card, LAST_TIME) == FERRY_NEVER);
    ferry_nds_card_reset(&card, LAST_TIME - 59);
    start(0, 0xB8, 0xA1000000);
    CHECK(ferry_nds_card_advance(&card, 0) == FERRY_NEVER);
}

static void count_word(void *context, uint32_t word) {
    (void)word;
    ++*(uint32_t *)context;
}

static void check_gap_between_blocks(void *context, uint32_t clocks) {
    CHECK(clocks == 1 && *(uint32_t *)context % 128 == 0);
}

/* CARD-38c. To ferry's own card, a word that it receives and a gap are both just steps. */
static void test_gap_follows_its_block(void) {
    ferry_nds_card_cartridge calls = idle_cartridge;
    uint32_t words = 0;
    calls.transmit = count_word;
    calls.gap = check_gap_between_blocks;
    power_on((config){.cartridge = &calls, .context = &words, .key2 = true});
    start(0, 0, 0xF2010000);
    for (ferry_time word = 1; word <= 256; word++) {
        ferry_nds_card_write32(&card, 100 * word, ARM9, FERRY_NDS_CARD_DATA, 0);
    }
    CHECK(words == 256);
    power_on(with_image(sizeof header)); /* the card must not outlive its cartridge */
}

API_TESTS(nds_card) {
    test_bad_configs();
    test_bad_cartridges();
    test_chip_ids();
    test_dsi_regions();
    test_other_setups();
    test_loading_over_work();
    test_overfull_buffer();
    test_reading_no_nand_save();
    test_catching_up();
    test_the_last_time();
    test_gap_follows_its_block();
    nds_card_scale_tests();
    nds_card_swap_tests();
    nds_card_boot_tests();
    nds_card_spi_tests();
    nds_card_learning_tests();
    nds_card_save_file_tests();
}
