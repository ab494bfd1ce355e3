/* The SPI half of ferry's own card: EEPROM, FRAM or flash over a caller's memory. */
#ifndef FERRY_NDS_CARD_SAVE_CHIP_H
#define FERRY_NDS_CARD_SAVE_CHIP_H

#include "ferry/nds_card.h"
#include "plugin/common/state.h"

FERRY_INTERNAL ferry_error ferry_card_chip_check(const ferry_nds_card_config *config);
FERRY_INTERNAL void ferry_card_chip_init(struct ferry_nds_card_chip *chip,
                                         const ferry_nds_card_config *config);
FERRY_INTERNAL void ferry_card_chip_power_off(struct ferry_nds_card_chip *chip);

/* The entries of ferry_nds_card_cartridge. Their context is the whole ferry_nds_card. */
FERRY_INTERNAL void ferry_card_chip_select(void *context);
FERRY_INTERNAL uint8_t ferry_card_chip_exchange(void *context, uint8_t byte);
FERRY_INTERNAL void ferry_card_chip_release(void *context);

/* A chip's saved state. The staged bytes are too many for the stack, so they stay where they are:
 * in the chip when saving, and in the saved state when loading. */
typedef struct card_chip_scratch {
    struct ferry_nds_card_chip_state state;
    const struct ferry_nds_card_chip_model *model;
    const uint8_t *staged;
} card_chip_scratch;

FERRY_INTERNAL void ferry_card_chip_fields(state_codec *codec, card_chip_scratch *scratch);
FERRY_INTERNAL void ferry_card_chip_adopt(struct ferry_nds_card_chip *chip,
                                          const card_chip_scratch *scratch);

#endif
