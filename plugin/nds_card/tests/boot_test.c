/* What a direct boot needs: the chip ID and the secure area. */
#include "ferry/nds_card.h"
#include "plugin/common/tests/check.h"
#include "plugin/nds_card/tests/idle_cartridge.h"
#include "plugin/nds_card/tests/parts.h"

#include <string.h>

#define AREA_SIZE FERRY_NDS_CARD_SECURE_AREA_SIZE

static const uint8_t decrypted_mark[] = {0xFF, 0xDE, 0xFF, 0xE7, 0xFF, 0xDE, 0xFF, 0xE7};
static const char signature[8] = "encryObj";

static ferry_nds_card card;
static uint8_t image[0x8200];
static uint8_t bios[0x4000];
static uint8_t clear[AREA_SIZE];

static ferry_nds_card_config decrypted_dump(void) {
    for (uint32_t i = 0; i < sizeof bios; i++) {
        bios[i] = (uint8_t)(i * i * 0x9E3779B9U >> 24);
    }
    memcpy(clear, bios + 0x2000, sizeof clear);
    memcpy(clear, decrypted_mark, sizeof decrypted_mark);
    memset(image, 0, sizeof image);
    memcpy(image + 0x0C, signature, 4); /* any game code */
    image[0x21] = 0x40;
    memcpy(image + 0x4000, clear, sizeof clear);
    return (ferry_nds_card_config){.image = image, .image_size = sizeof image};
}

static void check_area(ferry_nds_card_config config, const uint8_t *wanted) {
    uint8_t area[AREA_SIZE] = {0};
    CHECK(!ferry_nds_card_secure_area(&config, area) && memcmp(area, wanted, sizeof area) == 0);
}

static void check_refused(const ferry_nds_card_config *config, const char *words) {
    uint8_t area[AREA_SIZE] = {0};
    CHECK(refused_with(ferry_nds_card_secure_area(config, area), words));
    CHECK(area[0] == 0 && memcmp(area, area + 1, sizeof area - 1) == 0);
}

/* The encrypted bytes are those that the card sends, which the oracle confirms (CARD-42). */
static void test_encrypted_dump(void) {
    ferry_nds_card_config config = decrypted_dump();
    ferry_nds_card_config without_table = config;
    config.key1_table = bios;
    config.key1_table_size = sizeof bios;
    CHECK(!ferry_nds_card_init(&card, &config));
    memcpy(image + 0x4000, card.rom.secure_area, AREA_SIZE);
    CHECK(memcmp(image + 0x4008, clear + 8, 8) != 0);
    check_area(config, clear);
    check_refused(&without_table, "needs the KEY1 table");
    config.key1_table_size = 0x1048;
    check_refused(&config, "does not decrypt");
    config.key1_table += 0x30;
    check_area(config, clear);
}

static void test_dumps_in_clear(void) {
    ferry_nds_card_config config = decrypted_dump();
    check_area(config, clear);
    memcpy(image + 0x4000, signature, sizeof signature);
    check_area(config, clear);
    for (uint32_t at = 0x4000; at < 0x4008; at += 7) { /* all eight bytes count */
        const void *starts[] = {signature, decrypted_mark, image + 0x200};
        for (size_t i = 0; i < FERRY_COUNT(starts); i++) {
            memcpy(image + 0x4000, starts[i], 8);
            image[at] ^= 1;
            check_refused(&config, "needs the KEY1 table");
        }
    }
    image[0x21] = 0x80; /* no secure area */
    check_area(config, image + 0x4000);
    image[0x21] = 0x40;
    image[0x23] = 0x01;
    check_area(config, image + 0x4000);
    image[0x23] = 0x00;
    image[0x31] = 0x60; /* homebrew */
    check_area(config, image + 0x4000);
    image[0x31] = 0x00;
    memset(image + 0x4000, 0, 8);
    check_area(config, image + 0x4000);
}

static void test_no_dump(void) {
    check_refused(NULL, "no image");
    check_refused(&(ferry_nds_card_config){.cartridge = &idle_cartridge}, "no image");
    check_refused(&(ferry_nds_card_config){.image = image, .image_size = 0x1FF}, "shorter");
    memset(clear, 0xFF, sizeof clear);
    check_area((ferry_nds_card_config){.image = image, .image_size = 0x200}, clear);
}

static void check_id(ferry_nds_card_config config, uint32_t id) {
    CHECK(!ferry_nds_card_init(&card, &config) && ferry_nds_card_chip_id(&card) == id);
}

static void test_chip_id(void) {
    ferry_nds_card_config config = decrypted_dump();
    check_id(config, 0x000000C2);
    image[0x14] = 0x0A;
    config.kind = FERRY_NDS_CARD_KIND_NAND;
    check_id(config, 0x08007FC2);
    config.chip_id = 0x88017FEC;
    check_id(config, 0x88017FEC);
    check_id((ferry_nds_card_config){.chip_id = 1}, UINT32_MAX);
    check_id((ferry_nds_card_config){.cartridge = &idle_cartridge}, UINT32_MAX);
}

void nds_card_boot_tests(void) {
    test_encrypted_dump();
    test_dumps_in_clear();
    test_no_dump();
    test_chip_id();
}
