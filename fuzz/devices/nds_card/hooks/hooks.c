/* What nds-card adds to the replay. */
#include "fuzz/hooks/hooks.h"
#include "fuzz/devices/nds_card/hooks/any_config.h"
#include "fuzz/devices/nds_card/hooks/behind_host.h"
#include "fuzz/trace/description.h"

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
    REPLAY_CHECK(!ferry_nds_card_init(&card, &chosen));
}

static void check_refused(config chosen, const char *words) {
    static ferry_nds_card before;
    memcpy(&before, &card, sizeof card);
    REPLAY_CHECK(refused_with(ferry_nds_card_init(&card, &chosen), words));
    REPLAY_CHECK(same_bytes(&card, &before, sizeof card));
}

static void check_bad_configs(void) {
    ferry_nds_card_save_chip eeprom = FERRY_NDS_CARD_SAVE_EEPROM_512;
    ferry_nds_card_save_chip unknown = FERRY_NDS_CARD_SAVE_FLASH_8M + 1;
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
    REPLAY_CHECK(ferry_nds_card_save_chip_size(unknown) == 0);
}

static void check_bad_cartridges(void) {
    typedef ferry_nds_card_cartridge table;
    static const size_t needed[] = {
        offsetof(table, start),      offsetof(table, receive),      offsetof(table, transmit),
        offsetof(table, finish),     offsetof(table, reset),        offsetof(table, power_off),
        offsetof(table, spi_select), offsetof(table, spi_exchange), offsetof(table, spi_release)};
    table calls;
    for (size_t i = 0; i < FERRY_COUNT(needed); i++) {
        calls = card_host_cartridge;
        memset((char *)&calls + needed[i], 0, sizeof calls.start);
        check_refused((config){.cartridge = &calls}, "lacks a function");
    }
    calls = card_host_cartridge;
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
static void check_chip_ids(void) {
    static const uint32_t ids[][2] = {
        {0x200, 0x00C2},     {0x100000, 0x00C2},  {0x100001, 0x01C2},     {0x1000000, 0x0FC2},
        {0x8000000, 0x7FC2}, {0x8000001, 0xFFC2}, {LARGEST_IMAGE, 0xFEC2}};
    for (size_t i = 0; i < FERRY_COUNT(ids); i++) {
        power_on(with_image(ids[i][0]));
        REPLAY_CHECK(chip_id() == ids[i][1]);
    }
    REPLAY_CHECK(!ferry_nds_card_init(&card, NULL) && chip_id() == UINT32_MAX);
    REPLAY_CHECK(refused_with(ferry_nds_card_set_inserted(&card, 0, true), "no card"));
}

static void check_other_setup(config other, const char *words) {
    power_on(with_image(sizeof header));
    size_t size = ferry_nds_card_save(&card, state, sizeof state);
    power_on(other);
    REPLAY_CHECK(refused_with(ferry_nds_card_load(&card, state, size), words));
}

static void check_other_setups(void) {
    config other = with_eeprom();
    check_other_setup((config){0}, "no image");
    check_other_setup((config){.cartridge = &card_host_cartridge}, "host's cartridge");
    check_other_setup(other, "another save chip");
    other.key2 = true;
    check_other_setup(other, "key2");
}

/* A trace's `reload` always loads into a new device. */
static void check_loading_over_work(void) {
    static const uint32_t write_a_byte[] = {0x06A000, 0x02A040, 0x21A040, 0x5AA000};
    power_on(with_eeprom());
    REPLAY_CHECK(ferry_nds_card_next_event(&card) == FERRY_NEVER);
    size_t size = ferry_nds_card_save(&card, state, sizeof state);
    start(0, 0xB8, 0xA1000000);
    for (uint32_t i = 0; i < FERRY_COUNT(write_a_byte); i++) {
        ferry_nds_card_write32(&card, 64 * i, ARM9, FERRY_NDS_CARD_AUXSPICNT, write_a_byte[i]);
    }
    REPLAY_CHECK(!ferry_nds_card_load(&card, state, size));
    REPLAY_CHECK(ferry_nds_card_advance(&card, 0) == FERRY_NEVER);
    ferry_nds_card_range changed = ferry_nds_card_take_save_changes(&card);
    REPLAY_CHECK(changed.offset == 0x21 && changed.size == 1 && save[0x21] == 0x5A);
}

/* The pinned limits cannot show this one, since any other count also changes the state's length. */
static void check_overfull_buffer(void) {
    enum { ARM9_BUFFERED_AT = 60 };
    power_on(with_image(sizeof header));
    start(0, 0xB8, 0xA1000000);
    ferry_nds_card_read8(&card, 80, ARM9, FERRY_NDS_CARD_DATA);
    size_t size = ferry_nds_card_save(&card, state, sizeof state);
    REPLAY_CHECK(state[ARM9_BUFFERED_AT]++ == 2);
    REPLAY_CHECK(refused_with(ferry_nds_card_load(&card, state, size + 4), "out of range"));
}

/* Elsewhere, the engine and the generic interface move the clock before these calls can. */
static void check_catching_up(void) {
    const ferry_device *device = &ferry_nds_card_device;
    uint8_t bytes[4];
    power_on(with_image(sizeof header));
    start(0, 0xB8, 0xA1000000);
    REPLAY_CHECK(ferry_nds_card_read_words(&card, 1000, ARM9, bytes, 1) == 1);
    REPLAY_CHECK(ferry_nds_card_drq(&card, ARM9));

    ferry_nds_card *instance = allocate(device->size);
    REPLAY_CHECK(!ferry_nds_card_init(instance, NULL));
    ferry_nds_card_write32(instance, 0, ARM9, FERRY_NDS_CARD_ROMCTRL, 0xA0000000);
    REPLAY_CHECK(
        !device->set(instance, 40, (uint32_t)names_find(input_names(device), "flush"), NULL, 0));
    REPLAY_CHECK(ferry_nds_card_next_event(instance) == FERRY_NEVER);
    free(instance);
}

/* A word takes 20 cycles here, and the first comes after 60. */
static void check_the_last_time(void) {
    uint8_t bytes[8];
    power_on(with_image(sizeof header));
    ferry_nds_card_reset(&card, LAST_TIME - 60);
    start(FERRY_NEVER, 0xB8, 0xA1000000);
    REPLAY_CHECK(ferry_nds_card_advance(&card, LAST_TIME + 1) == LAST_TIME);
    REPLAY_CHECK(ferry_nds_card_words_ready(&card, ARM9, 2) == FERRY_NEVER);
    REPLAY_CHECK(ferry_nds_card_read_words(&card, 0, ARM9, bytes, 2) == 0);
    REPLAY_CHECK(ferry_nds_card_read_words(&card, 0, ARM9, bytes, 1) == 1);
    REPLAY_CHECK(ferry_nds_card_advance(&card, LAST_TIME) == FERRY_NEVER);
    ferry_nds_card_reset(&card, LAST_TIME - 59);
    start(0, 0xB8, 0xA1000000);
    REPLAY_CHECK(ferry_nds_card_advance(&card, 0) == FERRY_NEVER);
}

static void check_promises(void) {
    check_bad_configs();
    check_bad_cartridges();
    check_chip_ids();
    check_other_setups();
    check_loading_over_work();
    check_overfull_buffer();
    check_catching_up();
    check_the_last_time();
    check_decoding(&ferry_nds_card_device, ferry_nds_card_decodes);
}

const replay_hooks nds_card_hooks = {
    .variants = {{"behind a host's cartridge", card_behind_host}},
    .check_promises = check_promises,
    .decodes = ferry_nds_card_decodes,
    .init_from = card_init_from,
};
