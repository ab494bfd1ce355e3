#include "fuzz/devices/nds_card/oracle/kinds.h"

enum { SMALLEST_CARD = 0x20000, LARGEST_CAPACITY = 0x0C, MEBIBYTE = 0x100000 };
enum { DS_UNIT = 0x20000, DSI_UNIT = 0x80000, USUAL_SAVE_AREA = 0x7200000 };
enum { ID_MAKER = 0xFF, ID_SIZE = 0xFF00, ID_NAND = 1 << 27, USUAL_MAKER = 0xC2, SANDISK = 0x80 };

#define ID_FLAGS 0xFFFF0000U

static uint8_t code_letter(card_image image, uint32_t index) {
    return image_byte(image, HEADER_GAME_CODE + index);
}

static void find_kind(card_kind *kind, card_image image, kind_options options) {
    if (options.kind == KIND_AUTO) {
        const bool surely_nand = (options.chip_id & ID_NAND) || options.has_nand_save;
        kind->guessed_nand = !surely_nand && code_letter(image, 0) == 'U' &&
                             image_number(image, HEADER_SAVE_AREA, 2) != 0;
        kind->nand = surely_nand || kind->guessed_nand;
        kind->infrared = !kind->nand && code_letter(image, 0) == 'I';
        kind->bluetooth = code_letter(image, 0) == 'U' && code_letter(image, 1) == 'Z' &&
                          code_letter(image, 2) == 'P';
    } else {
        kind->nand = options.kind == KIND_NAND;
        kind->infrared = options.kind == KIND_INFRARED;
    }
    kind->old_firmware = code_letter(image, 0) == 'I' && code_letter(image, 1) < 'P';
    kind->sandisk = (options.chip_id & ID_MAKER) == SANDISK;
}

static void find_areas(card_kind *kind, card_image image, uint32_t dsi) {
    const bool flagged = image_byte(image, HEADER_UNIT_CODE) & 2;
    const bool has_regions = image_number(image, HEADER_DSI_REGIONS, 4) != 0;
    kind->dsi_area = DSI_UNIT * image_number(image, HEADER_DSI_AREA, 2);
    kind->dsi =
        kind->dsi_area != 0 && (dsi == SWITCH_ON || (dsi == SWITCH_AUTO && flagged && has_regions));
    kind->guessed_not_dsi = !kind->dsi && flagged && dsi != SWITCH_OFF;

    const uint64_t units = image_number(image, HEADER_SAVE_AREA, 2);
    kind->guessed_save_area = units == 0;
    kind->save_area = units == 0 ? USUAL_SAVE_AREA : units * (kind->dsi ? DSI_UNIT : DS_UNIT);
}

/* CARD-50b */
static bool looks_homebrew(card_image image) {
    const uint64_t arm9_code = image_number(image, HEADER_ARM9_CODE, 4);
    const uint64_t arm7_code = image_number(image, HEADER_ARM7_CODE, 4);
    return image_number(image, HEADER_GAME_CODE, 4) == 0x23232323 ||
           (arm9_code >= 0x200 && arm9_code <= 0x3FFF) ||
           (arm7_code >= 0x200 && arm7_code <= 0x7FFF) || image.size <= 0x8000;
}

/* CARD-53b */
static void find_size(card_kind *kind, card_image image) {
    uint32_t size = SMALLEST_CARD;
    while (size < image.size) {
        size *= 2;
    }
    kind->size = kind->size_by_length = size;
    const uint32_t capacity = image_byte(image, HEADER_CAPACITY);
    if (capacity <= LARGEST_CAPACITY && (uint32_t)SMALLEST_CARD << capacity > size) {
        kind->size = (uint32_t)SMALLEST_CARD << capacity;
    }
}

/* CARD-53 */
static uint32_t size_code(uint32_t size) {
    const uint32_t mebibytes = size / MEBIBYTE;
    switch (mebibytes) {
    case 0: return 0x00;
    case 256: return 0xFF;
    case 512: return 0xFE;
    default: return mebibytes - 1;
    }
}

/* CARD-53, CARD-53c */
static void derive_chip_id(card_kind *kind) {
    kind->chip_id = USUAL_MAKER | size_code(kind->size) << 8 | (kind->nand ? ID_NAND : 0);
    if (size_code(kind->size) != size_code(kind->size_by_length)) {
        kind->id_doubts_of_size = ID_SIZE;
    }
    if (kind->nand || kind->infrared || kind->dsi || kind->guessed_not_dsi) {
        kind->id_doubts_of_flags = ID_FLAGS | (kind->nand ? ID_MAKER : 0);
    }
}

card_kind kind_of_card(card_image image, kind_options options) {
    card_kind kind = {.chip_id = options.chip_id, .looks_homebrew = looks_homebrew(image)};
    kind.homebrew =
        options.redirect == SWITCH_AUTO ? kind.looks_homebrew : options.redirect == SWITCH_OFF;
    find_kind(&kind, image, options);
    find_areas(&kind, image, options.dsi);
    find_size(&kind, image);
    if (options.chip_id == 0) {
        derive_chip_id(&kind);
    }
    return kind;
}
