/* The chip that learns. Its memory is its notes, and then a chip's contents for each width, or
 * number of address bytes. Players store that, so docs/nds-cards.md fixes the layout. */
#include "plugin/nds_card/save_chip.h"

#define LEARNING_WIDTHS 3U
#define LEARNING_POSSIBLE 0U /* two bytes: a bit for each chip */
#define LEARNING_VOTES 2U    /* a byte for each width, counting down from FF */
#define LEARNING_VOTES_TO_BE_SURE 16U
#define LEARNING_ALL_CHIPS ((2U << FERRY_NDS_CARD_SAVE_FLASH_8M) - 2)

/* By width, less one. */
static const struct learning_region {
    uint8_t read_as;
    uint32_t offset;
    uint32_t mask;
} learning_regions[LEARNING_WIDTHS] = {
    {FERRY_NDS_CARD_SAVE_EEPROM_512, 0x200, 0x1FF},
    {FERRY_NDS_CARD_SAVE_EEPROM_64K, 0x400, 0xFFFF},
    {FERRY_NDS_CARD_SAVE_LEARN, 0x10400, 0x7FFFFF},
};

/* The command so far, as one chip would take it. */
typedef struct learning_reading {
    uint8_t action;
    bool has_address;
    uint32_t address;
    uint32_t first_data; /* a place in `staged` */
    uint32_t data_size;
} learning_reading;

static learning_reading learning_read_as(const ferry_nds_card_spi *chip, uint32_t kind) {
    const struct ferry_nds_card_chip_model *model = ferry_card_chip_model(kind);
    uint32_t count = chip->state.heard.count;
    struct ferry_nds_card_chip_command command =
        ferry_card_chip_command(model, chip->state.heard.opcode);
    uint32_t width = chip_takes_address(command.action) ? model->address_bytes : 0;
    learning_reading reading = {.action = command.action,
                                .address = command.address,
                                .first_data = width + (command.action == CHIP_FAST_READ)};
    if (count >= reading.first_data) {
        for (uint32_t i = 0; i < width; i++) {
            reading.address = reading.address << 8 | chip->staged[i];
        }
        reading.has_address = true;
        reading.data_size = count - reading.first_data;
    }
    return reading;
}

static uint32_t learning_possible(const uint8_t *memory) {
    uint32_t noted = memory[LEARNING_POSSIBLE] | (uint32_t)memory[LEARNING_POSSIBLE + 1] << 8;
    return noted & LEARNING_ALL_CHIPS ? noted & LEARNING_ALL_CHIPS : LEARNING_ALL_CHIPS;
}

static uint32_t learning_votes(const uint8_t *memory, uint32_t width) {
    return 0xFFU - memory[LEARNING_VOTES + width - 1];
}

/* Chips are listed with the usual and the small first, so ties go to those. The 512-byte chip comes
 * last among equals, since its status byte differs from all the others'. */
ferry_nds_card_lesson ferry_nds_card_learned(const uint8_t *memory) {
    ferry_nds_card_lesson lesson = {.possible = learning_possible(memory)};
    uint32_t best_width = 0;
    for (uint32_t kind = 0; kind <= FERRY_NDS_CARD_SAVE_FLASH_8M; kind++) {
        uint32_t width = ferry_card_chip_model(kind)->address_bytes;
        if (!(lesson.possible >> kind & 1) || width == best_width) {
            continue;
        }
        lesson.sure = best_width == 0;
        if (best_width == 0 || learning_votes(memory, width) + (best_width == 1) >
                                   learning_votes(memory, best_width)) {
            best_width = width;
            lesson.chip = (ferry_nds_card_save_chip)kind;
            lesson.offset = learning_regions[width - 1].offset;
        }
    }
    lesson.sure &= learning_votes(memory, best_width) >= LEARNING_VOTES_TO_BE_SURE;
    return lesson;
}

/* Of a command that does not write, only what could be its address is kept. */
uint32_t ferry_card_learning_staged_size(const struct ferry_nds_card_heard *heard) {
    uint32_t most =
        heard->opcode == 0x02 || heard->opcode == 0x0A ? FERRY_NDS_CARD_PRIVATE_STAGED : 3;
    return heard->count < most ? heard->count : most;
}

uint8_t ferry_card_learning_exchange(ferry_nds_card_spi *chip, uint8_t byte) {
    struct ferry_nds_card_heard *heard = &chip->state.heard;
    if (!heard->begun) {
        heard->begun = true;
        heard->opcode = byte;
        return 0xFF;
    }
    const struct ferry_nds_card_chip_model *likeliest =
        ferry_card_chip_model(ferry_nds_card_learned(chip->memory).chip);
    const struct learning_region *region = &learning_regions[likeliest->address_bytes - 1];
    learning_reading reading = learning_read_as(chip, region->read_as);
    uint32_t place = heard->count++;
    heard->last = byte;
    if (place < ferry_card_learning_staged_size(heard)) {
        chip->staged[place] = byte;
    }
    if (chip_action_in(reading.action, CHIP_READS) && reading.has_address) {
        return chip
            ->memory[region->offset + ((reading.address + reading.data_size) & region->mask)];
    }
    return reading.action == CHIP_READ_STATUS ? likeliest->idle_status | chip->state.status : 0xFF;
}

/* A driver that reads sends one filler, 00 or FF, for all of its data. So a byte that is not that
 * filler is part of the address. */
static bool learning_sent_filler(const ferry_nds_card_spi *chip, uint32_t first_data) {
    const struct ferry_nds_card_heard *heard = &chip->state.heard;
    for (uint32_t i = first_data; i < ferry_card_learning_staged_size(heard); i++) {
        if (chip->staged[i] != heard->last) {
            return heard->last != 0x00 && heard->last != 0xFF;
        }
    }
    return true;
}

/* Whether a driver for this chip could have sent the command. */
static bool learning_fits(const ferry_nds_card_spi *chip,
                          const struct ferry_nds_card_chip_model *model, learning_reading reading) {
    if (!reading.has_address || reading.address >= model->size) {
        return false;
    }
    if (reading.data_size == 0) {
        return ferry_card_chip_erase_size(reading.action) != 0;
    }
    if (chip_action_in(reading.action, CHIP_READS)) {
        return learning_sent_filler(chip, reading.first_data);
    }
    return chip_action_in(reading.action, CHIP_WRITES) &&
           reading.data_size <= model->page - reading.address % model->page;
}

/* `voters` has a bit for each width, less one. Voting ends when a width has all that it can hold.
 */
static void learning_vote(ferry_nds_card_spi *chip, uint32_t voters) {
    const uint8_t *votes = chip->memory + LEARNING_VOTES;
    bool open = votes[0] && votes[1] && votes[2];
    for (uint32_t i = 0; open && i < LEARNING_WIDTHS; i++) {
        ferry_card_chip_store(chip, LEARNING_VOTES + i, (uint8_t)(votes[i] - (voters >> i & 1)));
    }
}

/* A command has ruled out every chip that was left. Some games try another chip's commands first,
 * so the lesson starts again, unless it is sure: then the command may be a stray, and only halves
 * the votes. Returns whether to start again. */
static bool learning_doubt(ferry_nds_card_spi *chip) {
    bool sure = ferry_nds_card_learned(chip->memory).sure;
    for (uint32_t width = 1; width <= LEARNING_WIDTHS; width++) {
        uint32_t votes = sure ? learning_votes(chip->memory, width) / 2 : 0;
        ferry_card_chip_store(chip, LEARNING_VOTES + width - 1, (uint8_t)(0xFF - votes));
    }
    return !sure;
}

/* Games move one byte, or whole words, so a width that leaves such a size gets a vote. */
static void learning_take_note(ferry_nds_card_spi *chip) {
    uint32_t fitting = 0;
    uint32_t voters = 0;
    for (uint32_t kind = FERRY_NDS_CARD_SAVE_EEPROM_512; kind <= FERRY_NDS_CARD_SAVE_FLASH_8M;
         kind++) {
        const struct ferry_nds_card_chip_model *model = ferry_card_chip_model(kind);
        learning_reading reading = learning_read_as(chip, kind);
        if (learning_fits(chip, model, reading)) {
            bool usual = reading.data_size == 1 || reading.data_size % 4 == 0;
            fitting |= 1U << kind;
            voters |= (uint32_t)usual << (model->address_bytes - 1);
        }
    }
    uint32_t left = fitting & learning_possible(chip->memory);
    if (left != 0 || (fitting != 0 && learning_doubt(chip))) {
        uint32_t possible = left ? left : fitting;
        ferry_card_chip_store(chip, LEARNING_POSSIBLE, (uint8_t)possible);
        ferry_card_chip_store(chip, LEARNING_POSSIBLE + 1, (uint8_t)(possible >> 8));
        learning_vote(chip, voters);
    }
}

/* Returns whether the command is a whole write or erase under this width. A write replaces bytes
 * and does not wrap in a page, which serves for every chip of the width. */
static bool learning_apply(ferry_nds_card_spi *chip, const struct learning_region *region) {
    learning_reading reading = learning_read_as(chip, region->read_as);
    uint32_t erased = ferry_card_chip_erase_size(reading.action);
    if (erased != 0 && reading.has_address) {
        ferry_card_chip_erase(
            chip, region->offset + (reading.address & region->mask & ~(erased - 1)), erased);
        return true;
    }
    if (chip_action_in(reading.action, CHIP_WRITES)) {
        uint32_t address = reading.address;
        uint32_t staged = ferry_card_learning_staged_size(&chip->state.heard);
        for (uint32_t i = reading.first_data; i < staged; i++, address++) {
            ferry_card_chip_store(chip, region->offset + (address & region->mask), chip->staged[i]);
        }
        return reading.data_size != 0;
    }
    return reading.action == CHIP_WRITE_STATUS && reading.data_size != 0;
}

void ferry_card_learning_release(ferry_nds_card_spi *chip) {
    uint8_t action = learning_read_as(chip, FERRY_NDS_CARD_SAVE_LEARN).action;
    bool disables = action == CHIP_DISABLE_WRITES;
    learning_take_note(chip);
    for (uint32_t i = 0; chip->state.status && i < LEARNING_WIDTHS; i++) {
        disables |= learning_apply(chip, &learning_regions[i]);
    }
    if (disables || action == CHIP_ENABLE_WRITES) {
        chip->state.status = disables ? 0 : CHIP_STATUS_WEL;
    }
}
