/* The chip that learns. */
#include "plugin/common/tests/check.h"
#include "plugin/nds_card/tests/parts.h"
#include "plugin/nds_card/tests/spi_driver.h"

#include <stdlib.h>
#include <string.h>

#define CHIP(name) FERRY_NDS_CARD_SAVE_##name
#define BIT(name) (1U << CHIP(name))
#define ONE_BYTE BIT(EEPROM_512)
#define FRAMS (BIT(FRAM_8K) | BIT(FRAM_32K))
#define TWO_BYTES (BIT(EEPROM_8K) | BIT(EEPROM_64K) | FRAMS)
#define ST_FLASH (BIT(FLASH_256K) | BIT(FLASH_512K) | BIT(FLASH_1M))
#define THREE_BYTES (BIT(EEPROM_128K) | ST_FLASH | BIT(FLASH_8M))

/* Players store this memory, so its layout is fixed. */
enum {
    VOTES = 2,
    NOTES_SIZE = 5,
    AT_ONE = 0x200,
    AT_TWO = 0x400,
    AT_THREE = 0x10400,
    SIZE = 0x810400
};

static ferry_nds_card_spi spi;
static uint8_t *memory;
static uint8_t state[FERRY_NDS_CARD_SPI_STATE_SIZE];

static void forget(void) {
    memset(memory, 0xFF, NOTES_SIZE);
    CHECK(!ferry_nds_card_spi_init(&spi, CHIP(LEARN), memory, SIZE));
}

static uint32_t possible(void) {
    return ferry_nds_card_learned(memory).possible;
}

static void check_lesson(ferry_nds_card_save_chip chip, uint32_t offset, bool sure) {
    ferry_nds_card_lesson lesson = ferry_nds_card_learned(memory);
    CHECK(lesson.chip == chip && lesson.offset == offset && lesson.sure == sure);
}

#define CHECK_FITS(chips, ...)                                                                     \
    (forget(), SPI_COMMAND(&spi, __VA_ARGS__), CHECK(possible() == (chips)))

static void test_what_fits(void) {
    const uint32_t all = ONE_BYTE | TWO_BYTES | THREE_BYTES;
    CHECK_FITS(all, 0x03, 0x00);
    CHECK_FITS(all, 0x05, 0x00, 0x00);
    CHECK_FITS(ONE_BYTE, 0x03, 0x12, 0x00);
    CHECK_FITS(ONE_BYTE | TWO_BYTES, 0x03, 0x12, 0x00, 0x00);
    CHECK_FITS(TWO_BYTES, 0x03, 0x1F, 0xFF, 0x00);
    CHECK_FITS(BIT(EEPROM_64K) | BIT(FRAM_32K), 0x03, 0x20, 0x00, 0xFF);
    CHECK_FITS(ONE_BYTE | TWO_BYTES, 0x03, 0x12, 0x34, 0x56);
    CHECK_FITS(THREE_BYTES, 0x03, 0x01, 0x00, 0x01, 0x00);
    CHECK_FITS(ONE_BYTE, 0x0B, 0x00, 0x00, 0x00, 0x00);
    CHECK_FITS(BIT(FLASH_8M), 0x0B, 0x10, 0x01, 0x00, 0x00, 0x00);
    CHECK_FITS(ONE_BYTE | TWO_BYTES, 0x02, 0x0E, 0x1F, 0x00);
    CHECK_FITS(TWO_BYTES, 0x02, 0x0F, 0x1F, 0x00);
    CHECK_FITS(BIT(EEPROM_64K) | FRAMS, 0x02, 0x1F, 0x1D, 0xFF, 0x00, 0x00, 0x00);
    CHECK_FITS(BIT(FLASH_1M), 0x0A, 0x0F, 0xFF, 0xFF, 0x00);
    CHECK_FITS(ST_FLASH, 0xDB, 0x00, 0x00, 0x00);
    CHECK_FITS(all, 0xDB, 0x00, 0x00);
    CHECK_FITS(all, 0xDB, 0x00, 0x00, 0x00, 0x00);
    CHECK_FITS(BIT(FLASH_8M), 0xC7);
}

static void test_the_likeliest(void) {
    forget();
    check_lesson(CHIP(EEPROM_8K), AT_TWO, false);
    SPI_COMMAND(&spi, 0x03, 0, 0, 0, 0, 0, 0, 0, 0); /* no size is usual */
    check_lesson(CHIP(EEPROM_8K), AT_TWO, false);
    SPI_COMMAND(&spi, 0x03, 0, 0, 0, 0);
    check_lesson(CHIP(EEPROM_128K), AT_THREE, false);
    SPI_COMMAND(&spi, 0x03, 0, 0, 0, 0, 0);
    check_lesson(CHIP(EEPROM_128K), AT_THREE, false);
    SPI_COMMAND(&spi, 0x03, 0, 0, 0, 0, 0);
    check_lesson(CHIP(EEPROM_512), AT_ONE, false);
    CHECK(SPI_COMMAND(&spi, 0x05, 0x00) == 0xF0);
    SPI_COMMAND(&spi, 0x03, 0x40, 0x01, 0x00);
    check_lesson(CHIP(EEPROM_64K), AT_TWO, false);
    CHECK(SPI_COMMAND(&spi, 0x05, 0x00) == 0x00);

    memory[NOTES_SIZE] = 0x55;
    SPI_COMMAND(&spi, 0x03, 0x00, 0x00); /* as in Over the Hedge */
    check_lesson(CHIP(EEPROM_512), AT_ONE, false);
    CHECK(memcmp(memory, SPI_BYTES(0x02, 0x00, 0xFE, 0xFF, 0xFF, 0x55)) == 0);
    memset(memory, 0, 2); /* damaged */
    CHECK(possible() == (ONE_BYTE | TWO_BYTES | THREE_BYTES));
}

static void test_being_sure(void) {
    forget();
    for (int i = 0; i < 33; i++) {
        SPI_COMMAND(&spi, 0x03, 0, 0, 0);
    }
    check_lesson(CHIP(EEPROM_8K), AT_TWO, false); /* one address byte still fits */
    SPI_COMMAND(&spi, 0x03, 0, 1, 0, 0);
    check_lesson(CHIP(EEPROM_8K), AT_TWO, true);
    SPI_COMMAND(&spi, 0x03, 0);    /* fits nothing, so says nothing */
    SPI_COMMAND(&spi, 0x03, 0, 0); /* a stray, which leaves 16 votes */
    check_lesson(CHIP(EEPROM_8K), AT_TWO, true);
    SPI_COMMAND(&spi, 0x03, 0, 0);
    check_lesson(CHIP(EEPROM_8K), AT_TWO, false);
    for (int i = 0; i < 15; i++) {
        SPI_COMMAND(&spi, 0x03, 0, 0);
    }
    check_lesson(CHIP(EEPROM_512), AT_ONE, false);
    SPI_COMMAND(&spi, 0x03, 0, 0);
    check_lesson(CHIP(EEPROM_512), AT_ONE, true);
}

static void test_voting_ends(void) {
    for (uint32_t full = 0; full < 3; full++) {
        forget();
        memory[VOTES + full] = 0;
        SPI_COMMAND(&spi, 0x03, 0, 0, 0, 0, 0);
        CHECK(memory[VOTES] == (full ? 0xFF : 0));
    }
    SPI_COMMAND(&spi, 0x03, 0x00, 0x00);
    SPI_COMMAND(&spi, 0xC7); /* starts again, and voting with it */
    CHECK(memory[VOTES + 2] == 0xFE);
}

static bool writes_are_enabled(void) {
    return SPI_COMMAND(&spi, 0x05, 0x00) & 2;
}

static void test_a_write_is_kept_under_every_width(void) {
    forget();
    SPI_COMMAND(&spi, 0x02, 0x81, 0x23, 0x45, 0x67);
    CHECK(memory[AT_ONE + 0x81] == 0xFF && !writes_are_enabled());
    SPI_COMMAND(&spi, 0x06);
    CHECK(SPI_COMMAND(&spi, 0x04) == 0xFF);
    CHECK(!writes_are_enabled());
    SPI_COMMAND(&spi, 0x06);
    SPI_COMMAND(&spi, 0x01);
    SPI_COMMAND(&spi, 0x02, 0x00);
    SPI_COMMAND(&spi, 0xD8, 0x00, 0x00);
    SPI_COMMAND(&spi, 0x03, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00);
    CHECK(writes_are_enabled());
    SPI_COMMAND(&spi, 0x01, 0x0C);
    CHECK(!writes_are_enabled());
    SPI_COMMAND(&spi, 0x06);
    SPI_SEND(&spi, 0x02, 0x81, 0x23, 0x45, 0x67);
    CHECK(memory[AT_ONE + 0x81] == 0xFF);
    ferry_nds_card_spi_release(&spi);
    CHECK(memcmp(memory + AT_ONE + 0x80, SPI_BYTES(0xFF, 0x23, 0x45, 0x67, 0xFF)) == 0);
    CHECK(memcmp(memory + AT_TWO + 0x8122, SPI_BYTES(0xFF, 0x45, 0x67, 0xFF)) == 0);
    CHECK(memcmp(memory + AT_THREE + 0x012344, SPI_BYTES(0xFF, 0x67, 0xFF)) == 0);
    CHECK(!writes_are_enabled());
    ferry_nds_card_range changed = ferry_nds_card_spi_take_save_changes(&spi);
    CHECK(changed.offset == 0 && changed.size == AT_THREE + 0x012346);

    SPI_COMMAND(&spi, 0x06);
    SPI_SEND(&spi, 0x02, 0x81, 0x00);
    ferry_nds_card_spi_power_off(&spi);
    ferry_nds_card_spi_release(&spi);
    CHECK(memory[AT_ONE + 0x81] == 0x23);
}

static void test_the_ends_of_each_width(void) {
    forget();
    SPI_COMMAND(&spi, 0x06);
    SPI_COMMAND(&spi, 0x0A, 0xFF, 0xFF, 0xFF, 0x11, 0x22);
    CHECK(memory[AT_ONE + 1] == 0x11 && memory[SIZE - 1] == 0x11 && memory[AT_THREE] == 0x22);
    SPI_COMMAND(&spi, 0x20, 0x00, 0x00, 0x00);
    CHECK(SPI_COMMAND(&spi, 0x0B, 0x7F, 0xFF, 0xFF, 0x00) == 0xFF);
    CHECK(SPI_COMMAND(&spi, 0x0B, 0x7F, 0xFF, 0xFF, 0x00, 0x00) == 0x11);
    CHECK(SPI_COMMAND(&spi, 0x03, 0x7F, 0xFF, 0xFF, 0x00, 0x00) == 0x22);
    CHECK(SPI_COMMAND(&spi, 0x03, 0x7F, 0xFF) == 0xFF &&
          SPI_COMMAND(&spi, 0x77, 0, 0, 0, 0) == 0xFF);
    memory[SIZE - 0x1000] = memory[SIZE - 0x1001] = 0;
    SPI_COMMAND(&spi, 0x06);
    SPI_COMMAND(&spi, 0x20, 0xFF, 0xFF, 0xFF);
    CHECK(memory[SIZE - 1] == 0xFF && memory[SIZE - 0x1000] == 0xFF && memory[SIZE - 0x1001] == 0);
    CHECK(!writes_are_enabled());
    SPI_COMMAND(&spi, 0x06);
    memset(memory + AT_THREE, 0, 0x100);
    memory[AT_THREE + 0x1FF] = 0;
    SPI_COMMAND(&spi, 0xC7);
    CHECK(memory[AT_THREE + 0x1FF] == 0xFF);
    CHECK(memory[SIZE - 0x1001] == 0xFF && memory[AT_THREE] == 0xFF && memory[AT_ONE + 1] == 0x11);
}

static size_t reload(void) {
    size_t size = ferry_nds_card_spi_save(&spi, state, sizeof state);
    memset(&spi, 0, sizeof spi);
    CHECK(!ferry_nds_card_spi_init(&spi, CHIP(LEARN), memory, SIZE));
    CHECK(size <= sizeof state && !ferry_nds_card_spi_load(&spi, state, size));
    return size;
}

/* A write that fills a FRAM is the longest that is kept. A read goes on for ever. */
static void test_long_commands(void) {
    enum { IDLE_SIZE = 28, FRAM = 0x8000, LONG_READ = 0x10001 };
    forget();
    SPI_COMMAND(&spi, 0x06);
    SPI_SEND(&spi, 0x02, 0x00, 0x00);
    for (uint32_t i = 0; i <= FRAM; i++) {
        ferry_nds_card_spi_exchange(&spi, (uint8_t)(i % 251));
    }
    CHECK(reload() == IDLE_SIZE + 2 + FRAM);
    ferry_nds_card_spi_release(&spi);
    CHECK(memory[AT_TWO + FRAM - 1] == (FRAM - 1) % 251 && memory[AT_TWO + FRAM] == 0xFF);

    forget();
    SPI_COMMAND(&spi, 0x03, 0x00, 0x00, 0x01, 0x00);
    memory[AT_THREE + LONG_READ] = 0x42;
    SPI_SEND(&spi, 0x03, 0x00, 0x00, 0x00);
    for (uint32_t i = 0; i < LONG_READ; i++) {
        ferry_nds_card_spi_exchange(&spi, 0);
    }
    CHECK(reload() == IDLE_SIZE + 3 && ferry_nds_card_spi_exchange(&spi, 0) == 0x42);
    memcpy(state + IDLE_SIZE - 4, SPI_BYTES(0x00, 0x00, 0x00, 0x01)); /* 2^24 bytes on */
    memory[AT_THREE + 0x7FFFFD] = 0x43;
    CHECK(!ferry_nds_card_spi_load(&spi, state, IDLE_SIZE + 3));
    CHECK(SPI_SEND(&spi, 0x01) == 0x43 && reload() == IDLE_SIZE + 3 && state[IDLE_SIZE] == 0);
    SPI_SEND(&spi, 0x00, 0x00, 0x00);
    uint8_t votes = memory[VOTES + 2];
    ferry_nds_card_spi_release(&spi);
    CHECK(memory[VOTES + 2] == votes); /* that was not one byte, nor whole words */

    forget();
    SPI_SEND(&spi, 0x03, 0x12, 0x34, 0x56);
    reload();
    CHECK(memcmp(state + IDLE_SIZE - 7, SPI_BYTES(1, 0x03, 0x56, 3, 0, 0, 0, 0x12, 0x34, 0x56)) ==
          0);
    ferry_nds_card_spi_release(&spi);
    CHECK(possible() == (ONE_BYTE | TWO_BYTES) && reload() == IDLE_SIZE);
    for (size_t at = IDLE_SIZE - 6; at < IDLE_SIZE; at++) { /* an idle chip has heard nothing */
        state[at] = 1;
        CHECK(refused_with(ferry_nds_card_spi_load(&spi, state, IDLE_SIZE), "out of range"));
        state[at] = 0;
    }
    state[12] = 1;
    CHECK(
        refused_with(ferry_nds_card_spi_load(&spi, state, IDLE_SIZE), "out of range")); /* asleep */
}

void nds_card_learning_tests(void) {
    memory = malloc(SIZE);
    CHECK(memory);
    memset(memory, 0xFF, SIZE);
    test_what_fits();
    test_the_likeliest();
    test_being_sure();
    test_voting_ends();
    test_a_write_is_kept_under_every_width();
    test_the_ends_of_each_width();
    test_long_commands();
    free(memory);
}
