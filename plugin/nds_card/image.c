/* What ferry's card works out from its image: size, chip ID, keys and the secure area. */
#include "plugin/nds_card/bytes.h"
#include "plugin/nds_card/cipher.h"
#include "plugin/nds_card/rom.h"

#define CARD_HEADER_SIZE 0x200U
#define CARD_HEADER_GAME_CODE 0x0CU
#define CARD_HEADER_ARM9_OFFSET 0x20U
#define CARD_HOMEBREW_CODE 0x23232323U /* "####" */
#define CARD_SMALLEST_MASK 0x1FFFFU
#define CARD_MAKER_MACRONIX 0xC2U
#define CARD_BIOS_TABLE_OFFSET 0x30U
#define CARD_DECRYPTED_MARK UINT64_C(0xE7FFDEFFE7FFDEFF)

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
    return NULL;
}

/* CARD-49b */
void ferry_card_image_copy(const struct ferry_nds_card_rom *rom, uint8_t *bytes, uint32_t address,
                           uint32_t size) {
    if (address + size > rom->image_size) {
        memset(bytes, 0xFF, size);
        if (address >= rom->image_size) {
            return;
        }
        size = rom->image_size - address;
    }
    memcpy(bytes, rom->image + address, size);
}

/* CARD-53 */
static uint32_t card_derived_id(uint32_t address_mask) {
    uint32_t mebibytes_less_one = address_mask >> 20;
    uint32_t code = mebibytes_less_one == 0x1FF ? 0xFE : mebibytes_less_one;
    return CARD_MAKER_MACRONIX | code << 8;
}

/* CARD-50b */
static bool card_is_homebrew(const struct ferry_nds_card_rom *rom) {
    uint32_t arm9_offset = card_get32(rom->image + CARD_HEADER_ARM9_OFFSET);
    return card_get32(rom->image + CARD_HEADER_GAME_CODE) == CARD_HOMEBREW_CODE ||
           (arm9_offset >= CARD_HEADER_SIZE && arm9_offset < CARD_ROM_SECURE_START) ||
           rom->image_size <= CARD_ROM_SECURE_END;
}

static void card_encrypt_in_place(const struct ferry_nds_card_key1 *key, uint8_t *block) {
    card_put64(block, ferry_card_key1_encrypt(key, card_get64(block)));
}

/* CARD-42. Level 3 is made and used first, so that one table serves for both. */
static void card_make_keys(struct ferry_nds_card_rom *rom, const uint8_t *table) {
    static const uint8_t signature[] = {'e', 'n', 'c', 'r', 'y', 'O', 'b', 'j'};
    uint32_t game_code = card_get32(rom->image + CARD_HEADER_GAME_CODE);
    ferry_card_image_copy(rom, rom->secure_area, CARD_ROM_SECURE_START, sizeof rom->secure_area);
    bool decrypted = card_get64(rom->secure_area) == CARD_DECRYPTED_MARK;
    if (decrypted) {
        memcpy(rom->secure_area, signature, sizeof signature);
        ferry_card_key1_init(&rom->key1, table, game_code, 3);
        for (uint32_t at = 0; at < sizeof rom->secure_area; at += 8) {
            card_encrypt_in_place(&rom->key1, rom->secure_area + at);
        }
    }
    ferry_card_key1_init(&rom->key1, table, game_code, 2);
    if (decrypted) {
        card_encrypt_in_place(&rom->key1, rom->secure_area);
    }
    rom->has_key1 = true;
}

void ferry_card_image_init(struct ferry_nds_card_rom *rom, const ferry_nds_card_config *config) {
    if (!config->image) {
        return;
    }
    rom->image = config->image;
    rom->image_size = (uint32_t)config->image_size;
    rom->address_mask = CARD_SMALLEST_MASK;
    while (rom->address_mask < rom->image_size - 1) {
        rom->address_mask = rom->address_mask << 1 | 1;
    }
    rom->chip_id = config->chip_id ? config->chip_id : card_derived_id(rom->address_mask);
    rom->homebrew = card_is_homebrew(rom);
    if (config->key1_table) {
        bool whole_bios = config->key1_table_size == CARD_BIOS_SIZE;
        card_make_keys(rom, config->key1_table + (whole_bios ? CARD_BIOS_TABLE_OFFSET : 0));
    }
}
