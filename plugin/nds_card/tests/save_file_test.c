/* Save files as players have them. */
#include "ferry/nds_card.h"
#include "plugin/common/tests/check.h"
#include "plugin/nds_card/tests/parts.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHIP(name) FERRY_NDS_CARD_SAVE_##name
#define FOOTER 122U
#define ADDRESS_BYTES 94U /* in the footer */
#define KIB ((size_t)1024)
#define MIB (KIB * KIB)

typedef ferry_nds_card_save_file parts;

static uint8_t *file;
static size_t file_size;

/* The contents end in a byte that cannot be padding. */
static void make_file(size_t contents, size_t padding, int filler, size_t footer) {
    static const char mark[16] = "|-DESMUME SAVE-|";
    free(file);
    file_size = contents + padding + footer;
    file = calloc(1, file_size ? file_size : 1);
    CHECK(file);
    if (contents != 0) {
        file[contents - 1] = 0x5A;
    }
    if (filler != 0) {
        memset(file + contents, filler, padding);
    }
    if (footer != 0) {
        memcpy(file + file_size - sizeof mark, mark, sizeof mark);
    }
}

static void check_found(ferry_nds_card_save_chip known, parts wanted) {
    parts found;
    CHECK(!ferry_nds_card_inspect_save(file, file_size, known, &found));
    CHECK(found.chip == wanted.chip && found.smallest == wanted.smallest);
    CHECK(found.size == wanted.size && found.padding == wanted.padding);
    CHECK(found.footer == wanted.footer);
}

static void check_refused(ferry_nds_card_save_chip known, const char *words) {
    parts found = {.size = 7};
    CHECK(refused_with(ferry_nds_card_inspect_save(file, file_size, known, &found), words));
    CHECK(found.size == 7);
}

static void test_sizes(void) {
    static const size_t sizes[] = {0,       512,      8 * KIB,   64 * KIB,  128 * KIB,
                                   8 * KIB, 32 * KIB, 256 * KIB, 512 * KIB, MIB,
                                   8 * MIB, 8 * MIB,  16 * MIB,  0x810400};
    static ferry_nds_card card;
    char words[32];
    for (uint32_t chip = 0; chip < FERRY_COUNT(sizes); chip++) {
        uint32_t usual = chip == CHIP(FRAM_8K)   ? CHIP(EEPROM_8K)
                         : chip == CHIP(NAND_8M) ? CHIP(FLASH_8M)
                                                 : chip;
        CHECK(ferry_nds_card_save_chip_size(chip) == sizes[chip]);
        CHECK(ferry_nds_card_save_chip_of_size(sizes[chip]) == usual);
        snprintf(words, sizeof words, "is %lu bytes", (unsigned long)sizes[chip]);
        ferry_nds_card_config config = {.save_chip = chip, .save_size = 1};
        CHECK(refused_with(ferry_nds_card_init(&card, &config), words));
    }
    CHECK(ferry_nds_card_save_chip_of_size(513) == CHIP(NONE));
    CHECK(ferry_nds_card_save_chip_of_size(SIZE_MAX / 2 + 513) == CHIP(NONE));
}

static void test_chip_of_image(void) {
    uint8_t header[0x200] = {[0x0C] = 'U', [0x96] = 0x90, [0x97] = 0x03, [0x98] = 0xFF};
    CHECK(ferry_nds_card_save_chip_of_image(header, sizeof header) == CHIP(NAND_8M));
    CHECK(ferry_nds_card_save_chip_of_image(header, SIZE_MAX / 2 + 1) == CHIP(NAND_8M));
    CHECK(ferry_nds_card_save_chip_of_image(header, sizeof header - 1) == CHIP(NONE));
    CHECK(ferry_nds_card_save_chip_of_image(NULL, sizeof header) == CHIP(NONE));
    header[0x96] = 0x8F;
    CHECK(ferry_nds_card_save_chip_of_image(header, sizeof header) == CHIP(NAND_16M));
    header[0x96] = 0x00;
    header[0x97] = 0x80;
    CHECK(ferry_nds_card_save_chip_of_image(header, sizeof header) == CHIP(NAND_8M));
    header[0x12] = 0x02;
    CHECK(ferry_nds_card_save_chip_of_image(header, sizeof header) == CHIP(NONE));
    header[0x12] = 0xFD;
    CHECK(ferry_nds_card_save_chip_of_image(header, sizeof header) == CHIP(NAND_8M));
    header[0x0C] = 'A';
    CHECK(ferry_nds_card_save_chip_of_image(header, sizeof header) == CHIP(NONE));
}

static void test_padding(void) {
    for (int filler = 0x00; filler <= 0xFF; filler += 0xFF) {
        make_file(8 * KIB, 504 * KIB, filler, 0);
        check_found(CHIP(NONE), (parts){CHIP(FLASH_512K), 512 * KIB, 0, 0, CHIP(EEPROM_8K)});
        check_found(CHIP(FRAM_8K), (parts){CHIP(FRAM_8K), 8 * KIB, 504 * KIB, 0, CHIP(FRAM_8K)});
        check_refused(CHIP(EEPROM_512), "is 512 bytes");
        check_refused(CHIP(FLASH_1M), "is 1048576 bytes");
        file[file_size - 1] ^= 1;
        check_refused(CHIP(EEPROM_8K), "is 8192 bytes");
    }
    make_file(8 * KIB, 8 * KIB, 0x55, 0);
    check_refused(CHIP(NONE), "fits no save chip");
    make_file(512, 16 * KIB - 512, 0xFF, 0);
    check_found(CHIP(NONE), (parts){CHIP(EEPROM_8K), 8 * KIB, 8 * KIB, 0, CHIP(EEPROM_512)});
    make_file(512, 1, 0xFF, 0);
    check_found(CHIP(EEPROM_512), (parts){CHIP(EEPROM_512), 512, 1, 0, CHIP(EEPROM_512)});
    check_refused(CHIP(NONE), "1, 8 or 16 MiB");
}

static void test_large_files(void) {
    make_file(8 * MIB, 24 * MIB, 0x00, 0);
    check_found(CHIP(NONE), (parts){CHIP(FLASH_8M), 8 * MIB, 24 * MIB, 0, CHIP(FLASH_8M)});
    file[file_size - 1] = 1;
    check_refused(CHIP(FLASH_8M), "is 8388608 bytes");
    make_file(16 * MIB, 0, 0x00, FOOTER);
    file[16 * MIB + ADDRESS_BYTES] = 3;
    check_found(CHIP(NONE), (parts){CHIP(NAND_16M), 16 * MIB, 0, FOOTER, CHIP(NAND_16M)});
    make_file(16 * MIB, 16 * MIB, 0x00, 0);
    check_found(CHIP(NONE), (parts){CHIP(NAND_16M), 16 * MIB, 16 * MIB, 0, CHIP(NAND_16M)});
    make_file(512, 128 * MIB - 512, 0x00, 0); /* only the pages that are touched take memory */
    file[512] = 1;
    check_refused(CHIP(EEPROM_512), "is 512 bytes");
    make_file(16 * MIB, 8 * MIB, 0x00, 0);
    check_refused(CHIP(NONE), "fits no save chip");
}

static void test_footers(void) {
    make_file(8 * KIB, 0, 0, FOOTER);
    check_found(CHIP(NONE), (parts){CHIP(EEPROM_8K), 8 * KIB, 0, FOOTER, CHIP(EEPROM_8K)});
    check_found(CHIP(EEPROM_64K), (parts){CHIP(EEPROM_64K), 8 * KIB, 0, FOOTER, CHIP(EEPROM_8K)});
    check_refused(CHIP(EEPROM_512), "is 512 bytes");
    check_refused(CHIP(LEARN), "is 8455168 bytes");
    file[8 * KIB + ADDRESS_BYTES] = 2;
    check_found(CHIP(NONE), (parts){CHIP(EEPROM_8K), 8 * KIB, 0, FOOTER, CHIP(EEPROM_8K)});
    file[8 * KIB + ADDRESS_BYTES] = 3;
    check_refused(CHIP(NONE), "name the chip");
    check_found(CHIP(FLASH_1M), (parts){CHIP(FLASH_1M), 8 * KIB, 0, FOOTER, CHIP(EEPROM_8K)});
    file[file_size - 1] ^= 1;
    check_refused(CHIP(NONE), "fits no save chip");
    make_file(512, 8 * KIB - 512, 0xFF, FOOTER);
    check_found(CHIP(EEPROM_512),
                (parts){CHIP(EEPROM_512), 512, 8 * KIB - 512, FOOTER, CHIP(EEPROM_512)});
    make_file(0, 0, 0, FOOTER);
    check_found(CHIP(EEPROM_8K), (parts){CHIP(EEPROM_8K), 0, 0, FOOTER, CHIP(EEPROM_8K)});
    make_file(0, 0, 0, FOOTER - 1);
    check_refused(CHIP(EEPROM_8K), "is 8192 bytes");
}

static void test_nonsense(void) {
    parts found;
    make_file(0, 0, 0, 0);
    check_refused(CHIP(NONE), "fits no save chip");
    check_refused(CHIP(LEARN) + 1, "not one that ferry knows");
    CHECK(refused_with(ferry_nds_card_inspect_save(file, 128 * MIB + 1, CHIP(NONE), &found),
                       "128 MiB"));
    CHECK(refused_with(ferry_nds_card_inspect_save(file, SIZE_MAX / 2 + 1, CHIP(NONE), &found),
                       "128 MiB"));
    check_refused(0x1000001, "not one that ferry knows");
    check_refused(0x1000000, "not one that ferry knows");
    CHECK(refused_with(ferry_nds_card_inspect_save(NULL, 0, CHIP(NONE), &found), "fits no"));
    CHECK(refused_with(ferry_nds_card_inspect_save(NULL, SIZE_MAX / 2 + 1, CHIP(NONE), &found),
                       "no data"));
}

void nds_card_save_file_tests(void) {
    test_sizes();
    test_chip_of_image();
    test_padding();
    test_large_files();
    test_footers();
    test_nonsense();
    free(file);
    file = NULL;
}
