/* A save chip's saved state: part of the card's, or a state of its own. */
#include "plugin/nds_card/save_chip.h"

#define CHIP_EEPROM_ACTIONS                                                                        \
    (1U << CHIP_IDLE | 1U << CHIP_UNKNOWN | 1U << CHIP_ENABLE_WRITES | 1U << CHIP_DISABLE_WRITES | \
     1U << CHIP_READ_STATUS | 1U << CHIP_WRITE_STATUS | 1U << CHIP_READ | 1U << CHIP_WRITE)

/* A field that the command does not use must be 0, so that damage cannot turn it into a write. The
 * first release gave flash-8m the ST chips' commands, and its states may be in one. */
static void chip_command_fields(state_codec *codec, const struct ferry_nds_card_chip_model *model,
                                struct ferry_nds_card_chip_command *command) {
    state_u8(codec, &command->action, CHIP_ERASE_ALL);
    uint32_t action = command->action;
    uint32_t foreign = chip_is_flash(model) ? model->lacks & ~CHIP_ST_ONLY : ~CHIP_EEPROM_ACTIONS;
    ferry_state_require(codec, !chip_action_in(action, foreign),
                        "the saved state is damaged: the save chip has no such command");
    bool addressed = chip_takes_address(action);
    state_u8(codec, &command->position,
             addressed || action == CHIP_READ_ID || action == CHIP_WAKE ? model->address_bytes : 0);
    state_bits32(codec, &command->address, addressed ? model->size - 1 : 0);
    bool staging = chip_action_in(action, CHIP_WRITES) && command->position == model->address_bytes;
    state_bits32(codec, &command->sent,
                 staging ? 2 * model->page - 1 : action == CHIP_WRITE_STATUS);
}

static void chip_heard_fields(state_codec *codec, struct ferry_nds_card_heard *heard) {
    state_bool(codec, &heard->begun);
    state_u8(codec, &heard->opcode, heard->begun ? UINT8_MAX : 0);
    state_u8(codec, &heard->last, heard->begun ? UINT8_MAX : 0);
    state_u32(codec, &heard->count, heard->begun ? UINT32_MAX : 0);
}

void ferry_card_chip_fields(state_codec *codec, void *context) {
    card_chip_scratch *scratch = context;
    const struct ferry_nds_card_chip_model *model = scratch->chip->model;
    struct ferry_nds_card_chip_state *state = &scratch->state;
    uint8_t kind = scratch->chip->kind;
    ferry_state_require(codec, ferry_state_number(codec, 1, kind, UINT8_MAX) == kind,
                        "the saved state is of a card with another save chip");
    if (model->size == 0) {
        return;
    }
    if (model->address_bytes != 0) {
        state->status = (uint8_t)ferry_state_bits(codec, 1, state->status,
                                                  model->stored_status | CHIP_STATUS_WEL);
        state->asleep = ferry_state_number(codec, 1, state->asleep, model->signature != 0);
    }
    state_u32(codec, &state->changed_end, model->size);
    state_u32(codec, &state->changed_start, state->changed_end);
    if (chip_is_learning(scratch->chip)) {
        chip_heard_fields(codec, &state->heard);
        scratch->staged_size = ferry_card_learning_staged_size(&state->heard);
    } else if (model->address_bytes != 0) {
        chip_command_fields(codec, model, &state->command);
        scratch->staged_size = chip_staged_size(state, model);
    }
    const uint8_t *staged = scratch->staged;
    if (codec->in) {
        scratch->staged = codec->in + codec->position;
    }
    for (uint32_t i = 0; i < scratch->staged_size; i++) {
        ferry_state_number(codec, 1, staged[i], UINT8_MAX);
    }
}

void ferry_card_chip_adopt(ferry_nds_card_spi *chip, const card_chip_scratch *scratch) {
    struct ferry_nds_card_chip_state before = chip->state;
    chip->state = scratch->state;
    memmove(chip->staged, scratch->staged, scratch->staged_size);
    if (before.changed_end != 0) { /* the host has yet to hear of these */
        ferry_card_chip_note_change(&chip->state, before.changed_start, before.changed_end);
    }
}

static const state_format chip_format = {{'N', 'S', 'P', 'I'}, 1, ferry_card_chip_fields};

size_t ferry_nds_card_spi_save(const ferry_nds_card_spi *spi, uint8_t *state, size_t capacity) {
    card_chip_scratch scratch = card_chip_scratch_of(spi);
    return ferry_state_save(&chip_format, &scratch, state, capacity);
}

ferry_error ferry_nds_card_spi_load(ferry_nds_card_spi *spi, const uint8_t *state, size_t size) {
    card_chip_scratch scratch = card_chip_scratch_of(spi);
    ferry_error error = ferry_state_load(&chip_format, &scratch, state, size);
    if (!error) {
        ferry_card_chip_adopt(spi, &scratch);
    }
    return error;
}
