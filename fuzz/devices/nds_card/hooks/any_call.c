#include "fuzz/devices/nds_card/hooks/any_call.h"

#include "fuzz/devices/nds_card/hooks/any_config.h"
#include "fuzz/trace/text.h"
#include "plugin/common/tests/check.h"

#include <stdlib.h>
#include <string.h>

enum { CALL_INSERT, CALL_SECURE_AREA, CALL_HEADER, CALL_INSPECT_SAVE, CALL_SPI, CALL_KINDS };
enum { SECURE_AREA = 0x4000, SMALLEST_CHIP = 0x200, FOOTER_SIZE = 122, MOST_SPI_STEPS = 200 };

static ferry_error insert_anything(ferry_nds_card *card, ferry_time now, host_bytes *h) {
    bool can_lend = !host_errs(h) && h->lent_count + CARD_CONFIG_LOANS <= FERRY_COUNT(h->lent);
    ferry_nds_card_config config = can_lend ? card_any_config(h) : (ferry_nds_card_config){0};
    ferry_error error = ferry_nds_card_insert(card, now, can_lend ? &config : NULL);
    uint32_t id = config.image ? config.chip_id : UINT32_MAX;
    CHECK(error || id == 0 || ferry_nds_card_chip_id(card) == id);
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
    if (host_errs(h)) {
        memcpy(image + SECURE_AREA, host_below(h, 2) ? mark : image + 0x100, sizeof mark);
    }
    image[0x21] <<= host_errs(h);
    config.image = host_errs(h) ? NULL : image;
    config.image_size -= host_number(h, 2) % sizeof image;
    if (host_errs(h)) {
        config.key1_table = NULL;
        config.key1_table_size = 0;
    }
    ferry_nds_card_secure_area(host_errs(h) ? NULL : &config, area);
}

static void ask_any_header(host_bytes *h) {
    uint8_t header[0x200] = {[0x0C] = host_errs(h) ? 'A' : 'U'};
    header[0x12] = host_errs(h) ? 2 : 0;
    header[0x97] = (uint8_t)host_below(h, 6);
    size_t size = sizeof header - host_errs(h);
    ferry_nds_card_save_chip chip =
        ferry_nds_card_save_chip_of_image(host_errs(h) ? NULL : header, size);
    CHECK(!chip || chip == FERRY_NDS_CARD_SAVE_NAND_8M || chip == FERRY_NDS_CARD_SAVE_NAND_16M);
}

/* The file is zeros with a few bytes changed, and its parts must make it up. */
static void inspect_anything(host_bytes *h) {
    static const char mark[16] = "|-DESMUME SAVE-|";
    size_t footer = host_below(h, 2) ? FOOTER_SIZE : 0;
    size_t size = host_errs(h) ? (size_t)host_number(h, 2) : (size_t)1 << host_below(h, 26);
    size += footer;
    uint8_t *file = allocate(size);
    for (uint32_t i = size ? host_below(h, 4) : 0; i > 0; i--) {
        size_t at = host_below(h, 2) ? (size_t)1 << host_below(h, 25) : size - host_below(h, 32);
        file[at % size] = host_below(h, 2) ? 0xFF : (uint8_t)host_number(h, 1);
    }
    if (footer != 0) {
        memcpy(file + size - sizeof mark, mark, sizeof mark);
    }
    ferry_nds_card_save_file found;
    ferry_nds_card_save_chip chip = host_below(h, 2) ? card_any_chip(h) : FERRY_NDS_CARD_SAVE_NONE;
    size_t claimed = host_errs(h) ? SIZE_MAX : size; /* too much to be looked at */
    if (!ferry_nds_card_inspect_save(host_errs(h) ? NULL : file, claimed, chip, &found)) {
        CHECK(found.size + found.padding + found.footer == size);
        CHECK(found.size == ferry_nds_card_save_chip_size(found.chip) || found.footer != 0);
        CHECK(found.padding == 0 ||
              memcmp(file + found.size, file + found.size + 1, found.padding - 1) == 0);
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

/* A command as a driver might send it: an opcode, an address, and one byte over and over. */
static void send_command(ferry_nds_card_spi *spi, host_bytes *h) {
    static const uint8_t opcodes[] = {0x01, 0x02, 0x03, 0x04, 0x05, 0x06, 0x06, 0x0A, 0x0B, 0xD8};
    uint8_t opcode = opcodes[host_below(h, sizeof opcodes)];
    uint32_t width = host_below(h, 4);
    uint64_t address = host_number(h, width);
    uint32_t count = host_below(h, 6);
    uint8_t byte = (uint8_t)(host_number(h, 1) % 3 - 1);
    for (uint32_t times = host_errs(h) ? (uint32_t)host_number(h, 1) + 1 : 1; times > 0; times--) {
        ferry_nds_card_spi_select(spi);
        ferry_nds_card_spi_exchange(spi, opcode);
        for (uint32_t i = 0; i < width + count; i++) {
            ferry_nds_card_spi_exchange(spi, i < width ? (uint8_t)(address >> 8 * i) : byte);
        }
    }
}

static void drive_spi(host_bytes *h) {
    static ferry_nds_card_spi spi;
    ferry_nds_card_save_chip chip = host_below(h, 2) ? FERRY_NDS_CARD_SAVE_LEARN : card_any_chip(h);
    size_t size = ferry_nds_card_save_chip_size(chip);
    uint8_t *memory = allocate(size);
    if (size != 0 && !host_errs(h)) {
        memset(memory, 0xFF, SMALLEST_CHIP); /* which takes in the notes of a chip that learns */
    }
    bool runs = !ferry_nds_card_spi_init(&spi, chip, memory, size);
    for (uint32_t steps = host_below(h, MOST_SPI_STEPS); runs && steps > 0 && h->left != 0;
         steps--) {
        switch (host_below(h, 16)) {
        case 0: reload_spi(&spi, h); break;
        case 1: ferry_nds_card_spi_power_off(&spi); break;
        case 2: ferry_nds_card_spi_select(&spi); break;
        case 3: ferry_nds_card_spi_release(&spi); break;
        case 4:
        case 5: ferry_nds_card_spi_exchange(&spi, (uint8_t)host_number(h, 1)); break;
        default: send_command(&spi, h); break;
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
    case CALL_HEADER: ask_any_header(h); break;
    case CALL_INSPECT_SAVE: inspect_anything(h); break;
    default: drive_spi(h); break;
    }
    return NULL;
}
