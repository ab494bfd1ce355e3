/* The save chips that ferry knows, and each one's commands. */
#include "plugin/nds_card/save_chip.h"

/* CARD-59, in the order of ferry_nds_card_save_chip. */
static const struct ferry_nds_card_chip_model chip_models[] = {
    {0},
    {0x200, 0x10, 1, 0xF0, 0x0C, {0}, 0, 0},
    {0x2000, 0x20, 2, 0x00, 0x8C, {0}, 0, 0},
    {0x10000, 0x80, 2, 0x00, 0x8C, {0}, 0, 0},
    {0x20000, 0x100, 3, 0x00, 0x8C, {0}, 0, 0},
    {0x2000, 0x2000, 2, 0x00, 0x8C, {0}, 0, 0},
    {0x8000, 0x8000, 2, 0x00, 0x8C, {0}, 0, 0},
    {0x40000, 0x100, 3, 0x00, 0x00, {0x20, 0x40, 0x12}, 0xFF, CHIP_MACRONIX_ONLY},
    {0x80000, 0x100, 3, 0x00, 0x00, {0x20, 0x40, 0x13}, 0xFF, CHIP_MACRONIX_ONLY},
    {0x100000, 0x100, 3, 0x00, 0x00, {0x20, 0x40, 0x14}, 0xFF, CHIP_MACRONIX_ONLY},
    {0x800000, 0x100, 3, 0x00, 0xFC, {0xC2, 0x20, 0x17}, 0x16, CHIP_ST_ONLY},
    {.size = 0x800000},
    {.size = 0x1000000},
    /* Under three address bytes, the chip that learns knows the commands of every flash. */
    {.size = 0x810400, .address_bytes = 3, .id = {0xFF}},
};

const struct ferry_nds_card_chip_model *ferry_card_chip_model(uint32_t kind) {
    return kind < FERRY_COUNT(chip_models) ? &chip_models[kind] : NULL;
}

size_t ferry_nds_card_save_chip_size(ferry_nds_card_save_chip chip) {
    return (uint32_t)chip < FERRY_COUNT(chip_models) ? chip_models[chip].size : 0;
}

ferry_nds_card_save_chip ferry_nds_card_save_chip_of_size(size_t size) {
    for (uint32_t kind = 0; kind < FERRY_COUNT(chip_models); kind++) {
        if (chip_models[kind].size == size) {
            return (ferry_nds_card_save_chip)kind;
        }
    }
    return FERRY_NDS_CARD_SAVE_NONE;
}

#define CHIP_WRONG_SIZE(bytes)                                                                     \
    "the save is not the size of the save chip, which is " #bytes " bytes"

ferry_error ferry_card_chip_wrong_size(ferry_nds_card_save_chip kind) {
    static const ferry_error refusals[FERRY_COUNT(chip_models)] = {
        CHIP_WRONG_SIZE(0),        CHIP_WRONG_SIZE(512),     CHIP_WRONG_SIZE(8192),
        CHIP_WRONG_SIZE(65536),    CHIP_WRONG_SIZE(131072),  CHIP_WRONG_SIZE(8192),
        CHIP_WRONG_SIZE(32768),    CHIP_WRONG_SIZE(262144),  CHIP_WRONG_SIZE(524288),
        CHIP_WRONG_SIZE(1048576),  CHIP_WRONG_SIZE(8388608), CHIP_WRONG_SIZE(8388608),
        CHIP_WRONG_SIZE(16777216), CHIP_WRONG_SIZE(8455168)};
    return refusals[kind];
}

ferry_error ferry_card_chip_check(ferry_nds_card_save_chip kind, const uint8_t *memory,
                                  size_t size) {
    const struct ferry_nds_card_chip_model *model = ferry_card_chip_model(kind);
    if (!model) {
        return CHIP_NOT_KNOWN;
    }
    if (size != model->size) {
        return ferry_card_chip_wrong_size(kind);
    }
    return size && !memory ? "the save memory has a size but no data" : NULL;
}

/* CARD-62, CARD-71 */
static uint8_t chip_flash_action(uint8_t opcode) {
    switch (opcode) {
    case 0x01: return CHIP_WRITE_STATUS;
    case 0x02: return CHIP_PROGRAM;
    case 0x0A: return CHIP_WRITE;
    case 0x0B: return CHIP_FAST_READ;
    case 0x20: return CHIP_ERASE_4K;
    case 0x52: return CHIP_ERASE_32K;
    case 0x60:
    case 0xC7: return CHIP_ERASE_ALL;
    case 0x90: return CHIP_READ_MAKER;
    case 0x9F: return CHIP_READ_ID;
    case 0xAB: return CHIP_WAKE;
    case 0xB9: return CHIP_SLEEP;
    case 0xD8: return CHIP_ERASE_SECTOR;
    case 0xDB: return CHIP_ERASE_PAGE;
    default: return CHIP_UNKNOWN;
    }
}

/* CARD-60, CARD-61 */
static uint8_t chip_action(const struct ferry_nds_card_chip_model *model, uint8_t opcode) {
    switch (opcode) {
    case 0x03: return CHIP_READ;
    case 0x04: return CHIP_DISABLE_WRITES;
    case 0x05: return CHIP_READ_STATUS;
    case 0x06: return CHIP_ENABLE_WRITES;
    default: break;
    }
    if (chip_is_flash(model)) {
        uint8_t action = chip_flash_action(opcode);
        return chip_action_in(action, model->lacks) ? CHIP_UNKNOWN : action;
    }
    return opcode == 0x01 ? CHIP_WRITE_STATUS : opcode == 0x02 ? CHIP_WRITE : CHIP_UNKNOWN;
}

struct ferry_nds_card_chip_command
ferry_card_chip_command(const struct ferry_nds_card_chip_model *model, uint8_t opcode) {
    struct ferry_nds_card_chip_command command = {0};
    if (model->address_bytes == 1 && (opcode == 0x0A || opcode == 0x0B)) {
        command.address = 1; /* the address byte shifts this up to bit 8 */
        opcode -= 8;
    }
    command.action = chip_action(model, opcode);
    return command;
}

uint32_t ferry_card_chip_erase_size(uint32_t action) {
    switch (action) {
    case CHIP_ERASE_PAGE: return CHIP_FLASH_PAGE;
    case CHIP_ERASE_4K: return 0x1000;
    case CHIP_ERASE_32K: return 0x8000;
    case CHIP_ERASE_SECTOR: return CHIP_SECTOR;
    case CHIP_ERASE_ALL: return chip_models[FERRY_NDS_CARD_SAVE_FLASH_8M].size;
    default: return 0;
    }
}
