/* What the files of a card's save share: EEPROM, FRAM, flash or NAND over a caller's memory. */
#ifndef FERRY_NDS_CARD_SAVE_CHIP_H
#define FERRY_NDS_CARD_SAVE_CHIP_H

#include "ferry/nds_card_save.h"
#include "plugin/common/state.h"

/* What an SPI command does. Saved states hold these numbers. */
enum {
    CHIP_IDLE,
    CHIP_UNKNOWN,
    CHIP_ENABLE_WRITES,
    CHIP_DISABLE_WRITES,
    CHIP_SLEEP,
    CHIP_WAKE,
    CHIP_READ_STATUS,
    CHIP_READ_ID,
    CHIP_WRITE_STATUS,
    CHIP_READ,
    CHIP_FAST_READ,
    CHIP_ERASE_PAGE,
    CHIP_ERASE_SECTOR,
    CHIP_WRITE,
    CHIP_PROGRAM,
    CHIP_ERASE_4K,
    CHIP_ERASE_32K,
    CHIP_READ_MAKER,
    CHIP_ERASE_ALL
};

/* Sets of them. */
#define CHIP_READS (1U << CHIP_READ | 1U << CHIP_FAST_READ)
#define CHIP_WRITES (1U << CHIP_WRITE | 1U << CHIP_PROGRAM)
#define CHIP_ST_ONLY (1U << CHIP_WRITE | 1U << CHIP_ERASE_PAGE)
#define CHIP_MACRONIX_ONLY                                                                         \
    (1U << CHIP_WRITE_STATUS | 1U << CHIP_ERASE_4K | 1U << CHIP_ERASE_32K |                        \
     1U << CHIP_READ_MAKER | 1U << CHIP_ERASE_ALL)

#define CHIP_STATUS_WEL 0x02U
#define CHIP_ID_BYTES 3U
#define CHIP_FLASH_PAGE 0x100U
#define CHIP_SECTOR 0x10000U
#define CHIP_NOT_KNOWN "the save chip is not one that ferry knows"

static inline bool chip_action_in(uint32_t action, uint32_t set) {
    return set >> action & 1;
}

static inline bool chip_takes_address(uint32_t action) {
    return action >= CHIP_READ && action != CHIP_ERASE_ALL;
}

struct ferry_nds_card_chip_model {
    uint32_t size;
    uint32_t page;
    uint8_t address_bytes; /* 0 if it is not on the SPI bus */
    uint8_t idle_status;
    uint8_t stored_status;
    uint8_t id[CHIP_ID_BYTES]; /* only flash has one */
    uint8_t signature;
    uint32_t lacks; /* of the flash commands */
};

static inline bool chip_is_flash(const struct ferry_nds_card_chip_model *model) {
    return model->id[0];
}

static inline bool chip_is_nand(uint32_t kind) {
    return kind == FERRY_NDS_CARD_SAVE_NAND_8M || kind == FERRY_NDS_CARD_SAVE_NAND_16M;
}

static inline bool chip_is_learning(const ferry_nds_card_spi *chip) {
    return chip->kind == FERRY_NDS_CARD_SAVE_LEARN;
}

/* save_models.c. The model is NULL for a number that names no chip. */
FERRY_INTERNAL const struct ferry_nds_card_chip_model *ferry_card_chip_model(uint32_t kind);
FERRY_INTERNAL ferry_error ferry_card_chip_wrong_size(ferry_nds_card_save_chip kind);
FERRY_INTERNAL ferry_error ferry_card_chip_check(ferry_nds_card_save_chip kind,
                                                 const uint8_t *memory, size_t size);
/* The command that this first byte starts on a chip that is awake. */
FERRY_INTERNAL struct ferry_nds_card_chip_command
ferry_card_chip_command(const struct ferry_nds_card_chip_model *model, uint8_t opcode);
/* How many bytes an action erases, or 0. */
FERRY_INTERNAL uint32_t ferry_card_chip_erase_size(uint32_t action);

/* save_memory.c: every change goes through these, and is noted for the host. */
FERRY_INTERNAL void ferry_card_chip_note_change(struct ferry_nds_card_chip_state *state,
                                                uint32_t start, uint32_t end);
FERRY_INTERNAL void ferry_card_chip_store(ferry_nds_card_spi *chip, uint32_t address, uint8_t byte);
/* `size` is a number of whole flash pages. */
FERRY_INTERNAL void ferry_card_chip_erase(ferry_nds_card_spi *chip, uint32_t start, uint32_t size);

/* save_chip.c */
FERRY_INTERNAL void ferry_card_chip_init(ferry_nds_card_spi *chip, ferry_nds_card_save_chip kind,
                                         uint8_t *memory);

static inline uint32_t chip_staged_size(const struct ferry_nds_card_chip_state *state,
                                        const struct ferry_nds_card_chip_model *model) {
    return state->command.sent < model->page ? state->command.sent : model->page;
}

/* save_learning.c: what FERRY_NDS_CARD_SAVE_LEARN does in place of save_chip.c. */
FERRY_INTERNAL uint8_t ferry_card_learning_exchange(ferry_nds_card_spi *chip, uint8_t byte);
FERRY_INTERNAL void ferry_card_learning_release(ferry_nds_card_spi *chip);
FERRY_INTERNAL uint32_t ferry_card_learning_staged_size(const struct ferry_nds_card_heard *heard);

/* save_state.c. The staged bytes are too many for the stack, so they stay where they are: in the
 * chip when saving, and in the saved state when loading. */
typedef struct card_chip_scratch {
    const ferry_nds_card_spi *chip;
    struct ferry_nds_card_chip_state state;
    const uint8_t *staged;
    uint32_t staged_size;
} card_chip_scratch;

static inline card_chip_scratch card_chip_scratch_of(const ferry_nds_card_spi *chip) {
    return (card_chip_scratch){.chip = chip, .state = chip->state, .staged = chip->staged};
}

FERRY_INTERNAL void ferry_card_chip_fields(state_codec *codec, void *context);
FERRY_INTERNAL void ferry_card_chip_adopt(ferry_nds_card_spi *chip,
                                          const card_chip_scratch *scratch);

#endif
