#include "fuzz/devices/nds_card/hooks/any_call.h"

#include "fuzz/devices/nds_card/hooks/any_config.h"
#include "fuzz/trace/text.h"
#include "plugin/common/tests/check.h"

#include <stdlib.h>
#include <string.h>

enum { CALL_INSERT, CALL_SECURE_AREA, CALL_INSPECT_SAVE, CALL_SPI, CALL_KINDS };
enum { SECURE_AREA = 0x4000, MOST_SPI_STEPS = 200 };

static ferry_error insert_anything(ferry_nds_card *card, ferry_time now, host_bytes *h) {
    bool can_lend = h->lent_count + CARD_CONFIG_LOANS <= FERRY_COUNT(h->lent);
    ferry_nds_card_config config = can_lend ? card_any_config(h) : (ferry_nds_card_config){0};
    ferry_error error = ferry_nds_card_insert(card, now, &config);
    CHECK(error || !config.image || !config.chip_id ||
          ferry_nds_card_chip_id(card) == config.chip_id);
    return error;
}

/* A dump that a card has encrypted must come back as it was, unless it is then damaged. */
static void decrypt_anything(host_bytes *h) {
    static const uint8_t mark[] = {0xFF, 0xDE, 0xFF, 0xE7, 0xFF, 0xDE, 0xFF, 0xE7};
    static ferry_nds_card card;
    static uint8_t image[0x8001];
    static uint8_t table[0x1048];
    uint8_t clear[FERRY_NDS_CARD_SECURE_AREA_SIZE];
    uint8_t area[sizeof clear];
    ferry_nds_card_config config = {.image = image,
                                    .image_size = sizeof image,
                                    .key1_table = table,
                                    .key1_table_size = sizeof table};
    image[0x21] = SECURE_AREA >> 8;
    image[0x0C] = (uint8_t)host_number(h, 1);
    memset(table, (int)host_number(h, 1), sizeof table);
    memcpy(memset(clear, (int)host_number(h, 1), sizeof clear), mark, sizeof mark);
    memcpy(image + SECURE_AREA, clear, sizeof clear);
    CHECK(!ferry_nds_card_init(&card, &config));
    memcpy(image + SECURE_AREA, card.rom.secure_area, sizeof clear);
    CHECK(!ferry_nds_card_secure_area(&config, area) && memcmp(area, clear, sizeof area) == 0);

    image[SECURE_AREA] ^= (uint8_t)host_number(h, 1);
    config.image_size -= host_number(h, 2) % sizeof image;
    if (host_errs(h)) {
        config.key1_table = NULL;
        config.key1_table_size = 0;
    }
    ferry_nds_card_secure_area(&config, area);
}

/* The file is zeros with a few bytes changed, and its parts must make it up. */
static void inspect_anything(host_bytes *h) {
    static const char mark[16] = "|-DESMUME SAVE-|";
    size_t size = ((size_t)1 << host_below(h, 21)) - 1;
    size += (size_t)host_number(h, 1);
    uint8_t *file = allocate(size);
    for (uint32_t i = size ? host_below(h, 4) : 0; i > 0; i--) {
        size_t at = host_number(h, 3) % size;
        file[at] = (uint8_t)host_number(h, 1);
    }
    ferry_nds_card_save_chip_of_image(file, size);
    if (size >= sizeof mark && host_below(h, 2)) {
        memcpy(file + size - sizeof mark, mark, sizeof mark);
    }
    ferry_nds_card_save_file found;
    if (!ferry_nds_card_inspect_save(host_errs(h) ? NULL : file, size, card_any_chip(h), &found)) {
        CHECK(found.size + found.padding + found.footer == size);
        CHECK(found.size == ferry_nds_card_save_chip_size(found.chip) || found.footer != 0);
        for (size_t i = 0; i < found.padding; i++) {
            CHECK(file[found.size + i] == file[found.size]);
        }
    }
    free(file);
}

/* A state, perhaps damaged, that loads must save as the same bytes. */
static void reload_spi(ferry_nds_card_spi *spi, host_bytes *h) {
    static uint8_t state[FERRY_NDS_CARD_SPI_STATE_SIZE];
    static uint8_t again[sizeof state];
    ferry_nds_card_spi_take_save_changes(spi);
    size_t size = ferry_nds_card_spi_save(spi, state, sizeof state);
    CHECK(size <= sizeof state && !ferry_nds_card_spi_load(spi, state, size));
    size_t at = host_number(h, 1) % size;
    state[at] ^= (uint8_t)host_number(h, 1);
    if (!ferry_nds_card_spi_load(spi, state, size)) {
        CHECK(ferry_nds_card_spi_save(spi, again, sizeof again) == size);
        CHECK(memcmp(state, again, size) == 0);
    }
}

static void drive_spi(host_bytes *h) {
    static ferry_nds_card_spi spi;
    ferry_nds_card_save_chip chip = card_any_chip(h);
    size_t size = ferry_nds_card_save_chip_size(chip);
    uint8_t *memory = allocate(size);
    bool runs = !ferry_nds_card_spi_init(&spi, chip, memory, size);
    for (uint32_t steps = host_below(h, MOST_SPI_STEPS); runs && steps > 0 && h->left != 0;
         steps--) {
        switch (host_below(h, 16)) {
        case 0: reload_spi(&spi, h); break;
        case 1: ferry_nds_card_spi_power_off(&spi); break;
        case 2: ferry_nds_card_spi_select(&spi); break;
        case 3:
        case 4: ferry_nds_card_spi_release(&spi); break;
        default: ferry_nds_card_spi_exchange(&spi, (uint8_t)host_number(h, 1)); break;
        }
    }
    if (chip == FERRY_NDS_CARD_SAVE_LEARN) {
        ferry_nds_card_lesson lesson = ferry_nds_card_learned(memory);
        CHECK(lesson.possible >> lesson.chip & 1);
        CHECK(lesson.offset + ferry_nds_card_save_chip_size(lesson.chip) <= size);
    }
    free(memory);
}

ferry_error card_call_from(void *self, ferry_time now, host_bytes *h) {
    switch (host_below(h, CALL_KINDS)) {
    case CALL_INSERT: return insert_anything(self, now, h);
    case CALL_SECURE_AREA: decrypt_anything(h); break;
    case CALL_INSPECT_SAVE: inspect_anything(h); break;
    default: drive_spi(h); break;
    }
    return NULL;
}
