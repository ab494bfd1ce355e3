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

void nds_card_spi_tests(void) {
    test_refusals();
    test_selecting();
    test_saved_state();
}
