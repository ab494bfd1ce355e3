/* The ROM half of ferry's own card: raw, KEY1 and main modes over a caller's image. */
#ifndef FERRY_NDS_CARD_ROM_H
#define FERRY_NDS_CARD_ROM_H

#include "ferry/nds_card.h"
#include "plugin/common/state.h"

enum { CARD_ROM_RAW, CARD_ROM_KEY1, CARD_ROM_MAIN };

#define CARD_ROM_PAGE 0x1000U
#define CARD_ROM_SECURE_START 0x4000U
#define CARD_ROM_SECURE_END 0x8000U
#define CARD_ROM_MAX_SIZE 0x20000000U
#define CARD_BIOS_SIZE 0x4000U
#define CARD_HEADER_GAME_CODE 0x0CU
#define CARD_HEADER_ARM9_OFFSET 0x20U
#define CARD_MAIN_READ 0xB7U

static inline void card_rom_stream_from(struct ferry_nds_card_rom_state *state, uint32_t address) {
    state->streaming = true;
    state->address = address;
}

/* CARD-51 */
static inline uint32_t card_rom_after(uint32_t address, uint32_t size) {
    return address - address % CARD_ROM_PAGE + (address + size) % CARD_ROM_PAGE;
}

static inline uint32_t card_rom_id(const struct ferry_nds_card_rom *rom) {
    return rom->state.keeps_first_id ? rom->first_id : rom->chip_id;
}

/* image.c: what follows from the config. */
FERRY_INTERNAL ferry_error ferry_card_image_check(const ferry_nds_card_config *config);
FERRY_INTERNAL void ferry_card_image_init(struct ferry_nds_card_rom *rom,
                                          const ferry_nds_card_config *config);
FERRY_INTERNAL bool ferry_card_is_homebrew(const ferry_nds_card_config *config);
FERRY_INTERNAL void ferry_card_image_copy(const uint8_t *image, uint32_t image_size, uint8_t *bytes,
                                          uint32_t address, uint32_t size);

/* secure_area.c */
FERRY_INTERNAL void ferry_card_make_keys(struct ferry_nds_card_rom *rom,
                                         const ferry_nds_card_config *config);

/* rom.c: the protocol. These are the entries of ferry_nds_card_cartridge, and like them take the
 * whole ferry_nds_card as their context. */
FERRY_INTERNAL void ferry_card_rom_start(void *context, const uint8_t command[8]);
FERRY_INTERNAL uint32_t ferry_card_rom_receive(void *context);
FERRY_INTERNAL void ferry_card_rom_receive_many(void *context, uint8_t *bytes, uint32_t count);
FERRY_INTERNAL void ferry_card_rom_transmit(void *context, uint32_t word);
FERRY_INTERNAL void ferry_card_rom_finish(void *context);
FERRY_INTERNAL void ferry_card_rom_gap(void *context, uint32_t clocks);
FERRY_INTERNAL void ferry_card_rom_reset(void *context);

FERRY_INTERNAL void ferry_card_rom_fields(state_codec *codec,
                                          struct ferry_nds_card_rom_state *state);

#endif
