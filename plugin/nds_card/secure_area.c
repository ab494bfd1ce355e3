/* The first 800h bytes of the secure area, which are encrypted on the card. */
#include "plugin/nds_card/bytes.h"
#include "plugin/nds_card/cipher.h"
#include "plugin/nds_card/rom.h"

#define CARD_BIOS_TABLE_OFFSET 0x30U
#define CARD_DECRYPTED_MARK UINT64_C(0xE7FFDEFFE7FFDEFF)
#define CARD_SIGNATURE UINT64_C(0x6A624F7972636E65) /* "encryObj" */

static const uint8_t *card_key1_table(const ferry_nds_card_config *config) {
    bool whole_bios = config->key1_table_size == CARD_BIOS_SIZE;
    return config->key1_table + (whole_bios ? CARD_BIOS_TABLE_OFFSET : 0);
}

static void card_make_key(struct ferry_nds_card_key1 *key, const ferry_nds_card_config *config,
                          uint32_t level) {
    uint32_t game_code = card_get32(config->image + CARD_HEADER_GAME_CODE);
    ferry_card_key1_init(key, card_key1_table(config), game_code, level);
}

static void card_copy_secure_area(const ferry_nds_card_config *config, uint8_t *area) {
    ferry_card_image_copy(config->image, (uint32_t)config->image_size, area, CARD_ROM_SECURE_START,
                          FERRY_NDS_CARD_SECURE_AREA_SIZE);
}

static void card_encrypt_in_place(const struct ferry_nds_card_key1 *key, uint8_t *block) {
    card_put64(block, ferry_card_key1_encrypt(key, card_get64(block)));
}

/* CARD-42. Level 3 is made and used first, so that one table serves for both. */
void ferry_card_make_keys(struct ferry_nds_card_rom *rom, const ferry_nds_card_config *config) {
    card_copy_secure_area(config, rom->secure_area);
    bool decrypted = card_get64(rom->secure_area) == CARD_DECRYPTED_MARK;
    if (decrypted) {
        card_put64(rom->secure_area, CARD_SIGNATURE);
        card_make_key(&rom->key1, config, 3);
        for (uint32_t at = 0; at < sizeof rom->secure_area; at += 8) {
            card_encrypt_in_place(&rom->key1, rom->secure_area + at);
        }
    }
    card_make_key(&rom->key1, config, 2);
    if (decrypted) {
        card_encrypt_in_place(&rom->key1, rom->secure_area);
    }
    rom->has_key1 = true;
}

/* The reverse of CARD-42. */
static ferry_error card_decrypt(const ferry_nds_card_config *config, uint8_t *area) {
    struct ferry_nds_card_key1 key;
    if (!config->key1_table) {
        return "the secure area is encrypted, so it needs the KEY1 table";
    }
    card_make_key(&key, config, 2);
    card_put64(area, ferry_card_key1_decrypt(&key, card_get64(area)));
    card_make_key(&key, config, 3);
    for (uint32_t at = 0; at < FERRY_NDS_CARD_SECURE_AREA_SIZE; at += 8) {
        card_put64(area + at, ferry_card_key1_decrypt(&key, card_get64(area + at)));
    }
    return card_get64(area) == CARD_SIGNATURE
               ? NULL
               : "the secure area does not decrypt: the KEY1 table is wrong, or the image damaged";
}

/* Development kits leave zeros there, and homebrew anything. */
static bool card_is_encrypted(const ferry_nds_card_config *config, uint64_t first) {
    uint32_t arm9_offset = card_get32(config->image + CARD_HEADER_ARM9_OFFSET);
    return arm9_offset == CARD_ROM_SECURE_START && !ferry_card_is_homebrew(config) && first != 0 &&
           first != CARD_DECRYPTED_MARK && first != CARD_SIGNATURE;
}

ferry_error ferry_nds_card_secure_area(const ferry_nds_card_config *config, uint8_t *area) {
    uint8_t clear[FERRY_NDS_CARD_SECURE_AREA_SIZE];
    ferry_error error = config && config->image ? ferry_card_image_check(config)
                                                : "there is no image to take a secure area from";
    if (error) {
        return error;
    }
    card_copy_secure_area(config, clear);
    error = card_is_encrypted(config, card_get64(clear)) ? card_decrypt(config, clear) : NULL;
    if (error) {
        return error;
    }
    if (card_get64(clear) == CARD_SIGNATURE) {
        card_put64(clear, CARD_DECRYPTED_MARK); /* as the BIOS does */
    }
    memcpy(area, clear, sizeof clear);
    return NULL;
}
