/* What ferry's card works out from its image: its kind, size, areas and chip ID. */
#include "plugin/nds_card/bytes.h"
#include "plugin/nds_card/cipher.h"
#include "plugin/nds_card/rom.h"
#include "plugin/nds_card/save_chip.h"

#define CARD_HEADER_SIZE 0x200U
#define CARD_HEADER_UNIT 0x12U
#define CARD_HEADER_CAPACITY 0x14U
#define CARD_HEADER_ARM7_OFFSET 0x30U
#define CARD_HEADER_DSI_START 0x92U
#define CARD_HEADER_SAVE_START 0x96U
#define CARD_HEADER_DSI_REGIONS 0x1B0U
#define CARD_UNIT_DSI 0x02U
#define CARD_HOMEBREW_CODE 0x23232323U /* "####" */
#define CARD_SMALLEST_MASK 0x1FFFFU
#define CARD_LARGEST_CAPACITY 0x0CU
#define CARD_MAKER_MACRONIX 0xC2U
#define CARD_ID_NAND 0x08000000U
#define CARD_DS_UNIT 0x20000U
#define CARD_DSI_UNIT 0x80000U
#define CARD_OLDEST_SAVE_START 0x7200000U
#define CARD_SAVE_END 0x7A00000U

ferry_error ferry_card_image_check(const ferry_nds_card_config *config) {
    if ((!config->image && config->image_size) ||
        (!config->key1_table && config->key1_table_size)) {
        return "the image or the KEY1 table has a size but no data";
    }
    if (config->image && config->image_size < CARD_HEADER_SIZE) {
        return "the image is shorter than a card's header, 512 bytes";
    }
    if (config->image_size > CARD_ROM_MAX_SIZE) {
        return "the image is larger than any card, 512 MiB";
    }
    if (config->key1_table && config->key1_table_size != CARD_KEY1_TABLE_SIZE &&
        config->key1_table_size != CARD_BIOS_SIZE) {
        return "the KEY1 table must be 4168 bytes, or a whole ARM7 BIOS of 16384";
    }
    if ((uint32_t)config->kind > FERRY_NDS_CARD_KIND_NAND) {
        return "kind must be auto, plain, infrared or nand";
    }
    if ((uint32_t)config->dsi > FERRY_NDS_CARD_ON ||
        (uint32_t)config->redirect > FERRY_NDS_CARD_ON) {
        return "dsi and redirect must each be auto, off or on";
    }
    if (chip_is_nand(config->save_chip) && config->kind &&
        config->kind != FERRY_NDS_CARD_KIND_NAND) {
        return "a NAND save needs a NAND card, so kind must be auto or nand";
    }
    return NULL;
}

/* CARD-49b */
void ferry_card_image_copy(const uint8_t *image, uint32_t image_size, uint8_t *bytes,
                           uint32_t address, uint32_t size) {
    if (address + size > image_size) {
        memset(bytes, 0xFF, size);
        if (address >= image_size) {
            return;
        }
        size = image_size - address;
    }
    memcpy(bytes, image + address, size);
}

/* CARD-53 */
static uint32_t card_derived_id(uint32_t address_mask) {
    uint32_t mebibytes_less_one = address_mask >> 20;
    uint32_t code = mebibytes_less_one == 0x1FF ? 0xFE : mebibytes_less_one;
    return CARD_MAKER_MACRONIX | code << 8;
}

/* CARD-53b */
static uint32_t card_header_mask(const uint8_t *image) {
    uint32_t capacity = image[CARD_HEADER_CAPACITY];
    return capacity <= CARD_LARGEST_CAPACITY ? ((CARD_SMALLEST_MASK + 1) << capacity) - 1 : 0;
}

static bool card_code_starts_below(const uint8_t *image, uint32_t field, uint32_t limit) {
    uint32_t offset = card_get32(image + field);
    return offset >= CARD_HEADER_SIZE && offset < limit;
}

/* CARD-50b */
bool ferry_card_is_homebrew(const ferry_nds_card_config *config) {
    const uint8_t *image = config->image;
    return card_get32(image + CARD_HEADER_GAME_CODE) == CARD_HOMEBREW_CODE ||
           card_code_starts_below(image, CARD_HEADER_ARM9_OFFSET, CARD_ROM_SECURE_START) ||
           card_code_starts_below(image, CARD_HEADER_ARM7_OFFSET, CARD_ROM_SECURE_END) ||
           config->image_size <= CARD_ROM_SECURE_END;
}

static uint64_t card_area_start(const uint8_t *image, uint32_t field, uint32_t unit) {
    return (uint64_t)(card_get32(image + field) & UINT16_MAX) * unit;
}

/* 0 unless the header is a NAND card's, and says. */
static uint64_t card_header_save_start(const uint8_t *image) {
    return image[CARD_HEADER_GAME_CODE] == 'U'
               ? card_area_start(image, CARD_HEADER_SAVE_START, CARD_DS_UNIT)
               : 0;
}

ferry_nds_card_save_chip ferry_nds_card_save_chip_of_image(const uint8_t *image, size_t size) {
    uint64_t start = image && size >= CARD_HEADER_SIZE ? card_header_save_start(image) : 0;
    if (start == 0 || (image[CARD_HEADER_UNIT] & CARD_UNIT_DSI)) {
        return FERRY_NDS_CARD_SAVE_NONE;
    }
    return start + ferry_nds_card_save_chip_size(FERRY_NDS_CARD_SAVE_NAND_8M) >= CARD_SAVE_END
               ? FERRY_NDS_CARD_SAVE_NAND_8M
               : FERRY_NDS_CARD_SAVE_NAND_16M;
}

static ferry_nds_card_kind card_kind(const ferry_nds_card_config *config) {
    if (config->kind) {
        return config->kind;
    }
    if ((config->chip_id & CARD_ID_NAND) || chip_is_nand(config->save_chip) ||
        card_header_save_start(config->image) != 0) {
        return FERRY_NDS_CARD_KIND_NAND;
    }
    return config->image[CARD_HEADER_GAME_CODE] == 'I' ? FERRY_NDS_CARD_KIND_INFRARED
                                                       : FERRY_NDS_CARD_KIND_PLAIN;
}

static bool card_chosen(ferry_nds_card_choice choice, bool guess) {
    return choice ? choice == FERRY_NDS_CARD_ON : guess;
}

/* CARD-69, CARD-70, CARD-75b */
static void card_find_areas(struct ferry_nds_card_rom *rom, const ferry_nds_card_config *config) {
    const uint8_t *image = config->image;
    uint64_t dsi_start = card_area_start(image, CARD_HEADER_DSI_START, CARD_DSI_UNIT);
    bool looks_dsi = (image[CARD_HEADER_UNIT] & CARD_UNIT_DSI) &&
                     card_get32(image + CARD_HEADER_DSI_REGIONS) != 0;
    bool is_dsi = dsi_start != 0 && card_chosen(config->dsi, looks_dsi);
    rom->dsi_start = is_dsi ? dsi_start : UINT64_MAX;
    rom->save_start = UINT64_MAX;
    if (rom->kind == FERRY_NDS_CARD_KIND_NAND) {
        uint64_t start =
            card_area_start(image, CARD_HEADER_SAVE_START, is_dsi ? CARD_DSI_UNIT : CARD_DS_UNIT);
        rom->save_start = start ? start : CARD_OLDEST_SAVE_START;
    }
}

static void card_find_size(struct ferry_nds_card_rom *rom, const ferry_nds_card_config *config) {
    rom->address_mask = CARD_SMALLEST_MASK;
    while (rom->address_mask < rom->image_size - 1) {
        rom->address_mask = rom->address_mask << 1 | 1;
    }
    rom->first_id = config->chip_id ? config->chip_id : card_derived_id(rom->address_mask);
    rom->address_mask |= card_header_mask(rom->image);
    uint32_t flags = rom->kind == FERRY_NDS_CARD_KIND_NAND ? CARD_ID_NAND : 0; /* CARD-53c */
    rom->chip_id = config->chip_id ? config->chip_id : card_derived_id(rom->address_mask) | flags;
}

void ferry_card_image_init(struct ferry_nds_card_rom *rom, const ferry_nds_card_config *config) {
    memset(rom, 0, sizeof *rom);
    if (!config->image) {
        return;
    }
    const uint8_t *game_code = config->image + CARD_HEADER_GAME_CODE;
    rom->image = config->image;
    rom->image_size = (uint32_t)config->image_size;
    rom->kind = (uint8_t)card_kind(config);
    rom->old_infrared = game_code[0] == 'I' && game_code[1] < 'P'; /* CARD-73c */
    rom->homebrew = !card_chosen(config->redirect, !ferry_card_is_homebrew(config));
    card_find_size(rom, config);
    card_find_areas(rom, config);
    if (config->key1_table) {
        ferry_card_make_keys(rom, config);
    }
}
