/* The save chip by itself. Its commands are the card's, which traces cover. */
#include "plugin/common/tests/check.h"
#include "plugin/nds_card/tests/parts.h"
#include "plugin/nds_card/tests/spi_driver.h"

#include <string.h>

#define EEPROM FERRY_NDS_CARD_SAVE_EEPROM_512

static ferry_nds_card_spi spi;
static uint8_t memory[0x200];
static uint8_t state[FERRY_NDS_CARD_SPI_STATE_SIZE];

static void power_on(void) {
    memset(&spi, 0xA5, sizeof spi);
    CHECK(
        !ferry_nds_card_spi_init(&spi, EEPROM, memset(memory, 0xFF, sizeof memory), sizeof memory));
}

static void test_refusals(void) {
    static ferry_nds_card_spi before;
    power_on();
    memcpy(&before, &spi, sizeof spi);
    CHECK(refused_with(ferry_nds_card_spi_init(&spi, EEPROM, memory, 1), "512 bytes"));
    CHECK(refused_with(
        ferry_nds_card_spi_init(&spi, EEPROM, memory, SIZE_MAX / 2 + 1 + sizeof memory),
        "512 bytes"));
    CHECK(refused_with(ferry_nds_card_spi_init(&spi, EEPROM, NULL, sizeof memory), "save memory"));
    CHECK(refused_with(ferry_nds_card_spi_init(&spi, FERRY_NDS_CARD_SAVE_NAND_8M, memory, 0x800000),
                       "not an SPI chip"));
    CHECK(refused_with(ferry_nds_card_spi_init(&spi, 0x1000001, memory, sizeof memory), "knows"));
    CHECK(refused_with(ferry_nds_card_spi_init(&spi, 0x100000B, memory, sizeof memory), "knows"));
    CHECK(refused_with(ferry_nds_card_spi_load(&spi, memory, 4), "not a ferry saved state"));
    CHECK(same_bytes(&spi, &before, sizeof spi));
}

static void test_selecting(void) {
    power_on();
    ferry_nds_card_spi_release(&spi);
    CHECK(SPI_COMMAND(&spi, 0x05, 0x00) == 0xF0);
    SPI_COMMAND(&spi, 0x06);
    SPI_SEND(&spi, 0x02, 0x21, 0x5A);
    CHECK(memory[0x21] == 0xFF);
    ferry_nds_card_spi_select(&spi);
    ferry_nds_card_range changed = ferry_nds_card_spi_take_save_changes(&spi);
    CHECK(memory[0x21] == 0x5A && changed.offset == 0x21 && changed.size == 1);

    SPI_COMMAND(&spi, 0x06);
    SPI_SEND(&spi, 0x02, 0x21, 0x33);
    ferry_nds_card_spi_power_off(&spi);
    CHECK(SPI_COMMAND(&spi, 0x05, 0x00) == 0xF0 && memory[0x21] == 0x5A);
}

/* Version 1, in the middle of writing 5A and 6B at 21. Every release must load it. */
static void test_saved_state(void) {
    static const uint8_t version_1[] = {'F', 'R',  'R', 'Y', 'N', 'S', 'P', 'I', 1, 0,    1,
                                        2,   0,    0,   0,   0,   0,   0,   0,   0, 0,    13,
                                        1,   0x21, 0,   0,   0,   2,   0,   0,   0, 0x5A, 0x6B};
    power_on();
    SPI_COMMAND(&spi, 0x06);
    SPI_SEND(&spi, 0x02, 0x21, 0x5A, 0x6B);
    memset(state, 0, sizeof version_1);
    CHECK(ferry_nds_card_spi_save(&spi, NULL, 0) == sizeof version_1);
    CHECK(ferry_nds_card_spi_save(&spi, state, SIZE_MAX / 2 + 1) == sizeof version_1);
    CHECK(memcmp(state, version_1, sizeof version_1) == 0);
    power_on();
    CHECK(refused_with(ferry_nds_card_spi_load(&spi, state, SIZE_MAX / 2 + 1 + sizeof version_1),
                       "after its end"));
    CHECK(!ferry_nds_card_spi_load(&spi, version_1, sizeof version_1));
    ferry_nds_card_spi_release(&spi);
    CHECK(memory[0x21] == 0x5A && memory[0x22] == 0x6B);
}

/* CARD-59, CARD-61, CARD-71b and CARD-71d, and that a state holds no more than the chip can. */
static void test_each_model(void) {
    enum { STATUS = 11, ASLEEP = 12 };
    static const uint8_t stored[] = {0, 0x0C, 0x8C, 0x8C, 0x8C, 0x8C, 0x8C, 0, 0, 0, 0xFC};
    for (uint32_t chip = EEPROM; chip < FERRY_COUNT(stored); chip++) {
        size_t chip_size = ferry_nds_card_save_chip_size(chip);
        CHECK(!ferry_nds_card_spi_init(&spi, chip, memory, chip_size)); /* nothing here reads it */
        CHECK(SPI_COMMAND(&spi, 0x05, 0x00) == (chip == EEPROM ? 0xF0 : 0x00));
        CHECK(SPI_COMMAND(&spi, 0xAB, 0, 0, 0, 0) ==
              (chip == FERRY_NDS_CARD_SAVE_FLASH_8M ? 0x16 : 0xFF));
        size_t size = ferry_nds_card_spi_save(&spi, state, sizeof state);
        for (uint32_t bit = 1; bit <= 0x80; bit *= 2) {
            state[STATUS] = (uint8_t)bit;
            CHECK(!ferry_nds_card_spi_load(&spi, state, size) ==
                  (((stored[chip] | 2U) & bit) != 0));
        }
        state[STATUS] = 0;
        state[ASLEEP] = 1;
        CHECK(!ferry_nds_card_spi_load(&spi, state, size) ==
              (chip >= FERRY_NDS_CARD_SAVE_FLASH_256K));
    }
}

void nds_card_spi_tests(void) {
    test_each_model();
    test_refusals();
    test_selecting();
    test_saved_state();
}
