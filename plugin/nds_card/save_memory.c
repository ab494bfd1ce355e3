/* Changes to the caller's save memory, and the range of them that the host has yet to take. */
#include "plugin/nds_card/save_chip.h"

/* CARD-68 */
void ferry_card_chip_note_change(struct ferry_nds_card_chip_state *state, uint32_t start,
                                 uint32_t end) {
    if (state->changed_end == 0 || start < state->changed_start) {
        state->changed_start = start;
    }
    if (end > state->changed_end) {
        state->changed_end = end;
    }
}

void ferry_card_chip_store(ferry_nds_card_spi *chip, uint32_t address, uint8_t byte) {
    if (chip->memory[address] != byte) {
        chip->memory[address] = byte;
        ferry_card_chip_note_change(&chip->state, address, address + 1);
    }
}

/* Blank pages are passed over, since one command can erase 8 MiB. */
void ferry_card_chip_erase(ferry_nds_card_spi *chip, uint32_t start, uint32_t size) {
    for (uint32_t page = start; page < start + size; page += CHIP_FLASH_PAGE) {
        const uint8_t *bytes = chip->memory + page;
        if (*bytes != 0xFF || memcmp(bytes, bytes + 1, CHIP_FLASH_PAGE - 1) != 0) {
            for (uint32_t i = 0; i < CHIP_FLASH_PAGE; i++) {
                ferry_card_chip_store(chip, page + i, 0xFF);
            }
        }
    }
}

ferry_nds_card_range ferry_nds_card_spi_take_save_changes(ferry_nds_card_spi *spi) {
    struct ferry_nds_card_chip_state *state = &spi->state;
    ferry_nds_card_range range = {state->changed_start, state->changed_end - state->changed_start};
    state->changed_start = 0;
    state->changed_end = 0;
    return range;
}
