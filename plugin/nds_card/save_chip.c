#include "plugin/nds_card/save_chip.h"

/* Commands from CHIP_READ on take an address, and those from CHIP_WRITE on then stage data. */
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
    CHIP_PROGRAM
};

#define CHIP_FLASH_ACTIONS                                                                         \
    (1U << CHIP_SLEEP | 1U << CHIP_WAKE | 1U << CHIP_READ_ID | 1U << CHIP_FAST_READ |              \
     1U << CHIP_ERASE_PAGE | 1U << CHIP_ERASE_SECTOR | 1U << CHIP_PROGRAM)

#define CHIP_STATUS_WEL 0x02U
#define CHIP_STATUS_PROTECT 0x0CU
#define CHIP_SECTOR 0x10000U
#define CHIP_ID_BYTES 3U

struct ferry_nds_card_chip_model {
    uint32_t size;
    uint32_t page;
    uint8_t address_bytes;
    uint8_t idle_status;
    uint8_t stored_status;
    uint8_t id[CHIP_ID_BYTES]; /* only flash has one */
};

/* CARD-59, in the order of ferry_nds_card_save_chip. */
static const struct ferry_nds_card_chip_model chip_models[] = {
    {0},
    {0x200, 0x10, 1, 0xF0, 0x0C, {0}},
    {0x2000, 0x20, 2, 0x00, 0x8C, {0}},
    {0x10000, 0x80, 2, 0x00, 0x8C, {0}},
    {0x20000, 0x100, 3, 0x00, 0x8C, {0}},
    {0x2000, 0x2000, 2, 0x00, 0x8C, {0}},
    {0x8000, 0x8000, 2, 0x00, 0x8C, {0}},
    {0x40000, 0x100, 3, 0x00, 0x00, {0x20, 0x40, 0x12}},
    {0x80000, 0x100, 3, 0x00, 0x00, {0x20, 0x40, 0x13}},
    {0x100000, 0x100, 3, 0x00, 0x00, {0x20, 0x40, 0x14}},
    {0x800000, 0x100, 3, 0x00, 0x00, {0xC2, 0x20, 0x17}},
};

static bool chip_is_flash(const struct ferry_nds_card_chip_model *model) {
    return model->id[0];
}

size_t ferry_nds_card_save_chip_size(ferry_nds_card_save_chip chip) {
    return (uint32_t)chip < FERRY_COUNT(chip_models) ? chip_models[chip].size : 0;
}

ferry_error ferry_card_chip_check(const ferry_nds_card_config *config) {
    if ((uint32_t)config->save_chip >= FERRY_COUNT(chip_models)) {
        return "the save chip is not one that ferry knows";
    }
    if (config->save_size != chip_models[config->save_chip].size ||
        (config->save_size && !config->save_memory)) {
        return "the save memory must be exactly the size of the save chip";
    }
    return NULL;
}

void ferry_card_chip_init(struct ferry_nds_card_chip *chip, const ferry_nds_card_config *config) {
    chip->model = &chip_models[config->save_chip];
    chip->memory = config->save_memory;
}

/* CARD-64c */
void ferry_card_chip_power_off(struct ferry_nds_card_chip *chip) {
    chip->state.command = (struct ferry_nds_card_chip_command){.action = CHIP_IDLE};
    chip->state.status &= (uint8_t)~CHIP_STATUS_WEL;
    chip->state.asleep = false;
}

/* CARD-62 */
static uint8_t chip_flash_action(uint8_t opcode) {
    switch (opcode) {
    case 0x02: return CHIP_PROGRAM;
    case 0x0A: return CHIP_WRITE;
    case 0x0B: return CHIP_FAST_READ;
    case 0x9F: return CHIP_READ_ID;
    case 0xB9: return CHIP_SLEEP;
    case 0xD8: return CHIP_ERASE_SECTOR;
    case 0xDB: return CHIP_ERASE_PAGE;
    default: return CHIP_UNKNOWN;
    }
}

/* CARD-60, CARD-61 */
static uint8_t chip_action(const struct ferry_nds_card_chip *chip, uint8_t opcode) {
    if (chip->state.asleep) {
        return opcode == 0xAB ? CHIP_WAKE : CHIP_UNKNOWN;
    }
    switch (opcode) {
    case 0x03: return CHIP_READ;
    case 0x04: return CHIP_DISABLE_WRITES;
    case 0x05: return CHIP_READ_STATUS;
    case 0x06: return CHIP_ENABLE_WRITES;
    default: break;
    }
    if (chip_is_flash(chip->model)) {
        return chip_flash_action(opcode);
    }
    return opcode == 0x01 ? CHIP_WRITE_STATUS : opcode == 0x02 ? CHIP_WRITE : CHIP_UNKNOWN;
}

static void chip_begin(struct ferry_nds_card_chip *chip, uint8_t opcode) {
    if (chip->model->address_bytes == 1 && (opcode == 0x0A || opcode == 0x0B)) {
        chip->state.command.address = 1; /* the address byte shifts this up to bit 8 */
        opcode -= 8;
    }
    chip->state.command.action = chip_action(chip, opcode);
}

/* The chip learns of a command from its first byte. */
void ferry_card_chip_select(void *context) {
    (void)context;
}

/* A byte after a command's address. */
static uint8_t chip_data(struct ferry_nds_card_chip *chip, uint8_t byte) {
    struct ferry_nds_card_chip_command *command = &chip->state.command;
    uint8_t reply = 0xFF;
    if (command->action == CHIP_FAST_READ) {
        command->action = CHIP_READ; /* this was its dummy byte */
    } else if (command->action == CHIP_READ) {
        reply = chip->memory[command->address];
        command->address = (command->address + 1) & (chip->model->size - 1); /* CARD-63 */
    } else if (command->action >= CHIP_WRITE) {
        uint32_t page = chip->model->page;
        chip->staged[command->sent & (page - 1)] = byte; /* CARD-64 */
        command->sent = command->sent + 1 == 2 * page ? page : command->sent + 1;
    }
    return reply;
}

uint8_t ferry_card_chip_exchange(void *context, uint8_t byte) {
    struct ferry_nds_card_chip *chip = &((ferry_nds_card *)context)->chip;
    struct ferry_nds_card_chip_command *command = &chip->state.command;
    const struct ferry_nds_card_chip_model *model = chip->model;
    if (model->size == 0) {
        return 0xFF; /* CARD-14 */
    }
    if (command->action == CHIP_IDLE) {
        chip_begin(chip, byte);
    } else if (command->action == CHIP_READ_STATUS) {
        return model->idle_status | chip->state.status;
    } else if (command->action == CHIP_READ_ID && command->position < CHIP_ID_BYTES) {
        return model->id[command->position++];
    } else if (command->action == CHIP_WRITE_STATUS && command->sent == 0) {
        chip->staged[command->sent++] = byte;
    } else if (command->action >= CHIP_READ) {
        if (command->position == model->address_bytes) {
            return chip_data(chip, byte);
        }
        command->address = (command->address << 8 | byte) & (model->size - 1); /* CARD-63 */
        command->position++;
    }
    return 0xFF; /* CARD-65 */
}

/* CARD-68 */
static void chip_note_change(struct ferry_nds_card_chip_state *state, uint32_t start,
                             uint32_t end) {
    if (state->changed_end == 0 || start < state->changed_start) {
        state->changed_start = start;
    }
    if (end > state->changed_end) {
        state->changed_end = end;
    }
}

static void chip_store(struct ferry_nds_card_chip *chip, uint32_t address, uint8_t byte) {
    if (chip->memory[address] != byte) {
        chip->memory[address] = byte;
        chip_note_change(&chip->state, address, address + 1);
    }
}

static void chip_erase(struct ferry_nds_card_chip *chip, uint32_t size) {
    uint32_t start = chip->state.command.address & ~(size - 1);
    for (uint32_t i = 0; i < size; i++) {
        chip_store(chip, start + i, 0xFF);
    }
}

static uint32_t chip_staged_size(const struct ferry_nds_card_chip_state *state,
                                 const struct ferry_nds_card_chip_model *model) {
    return state->command.sent < model->page ? state->command.sent : model->page;
}

static void chip_write_staged(struct ferry_nds_card_chip *chip) {
    static const uint8_t open_quarters[] = {4, 3, 2, 0}; /* CARD-61 */
    const struct ferry_nds_card_chip_command *command = &chip->state.command;
    uint32_t protection = (chip->state.status & CHIP_STATUS_PROTECT) >> 2;
    uint32_t open_end = chip->model->size / 4 * open_quarters[protection];
    uint32_t within = chip->model->page - 1;
    for (uint32_t i = 0; i < chip_staged_size(&chip->state, chip->model); i++) {
        uint32_t address = (command->address & ~within) | ((command->address + i) & within);
        uint8_t kept = command->action == CHIP_PROGRAM ? chip->memory[address] : 0xFF;
        if (address < open_end) {
            chip_store(chip, address, chip->staged[i] & kept);
        }
    }
}

/* Returns whether the command was a whole write or erase (CARD-60b). */
static bool chip_commit(struct ferry_nds_card_chip *chip) {
    const struct ferry_nds_card_chip_command *command = &chip->state.command;
    if (command->action == CHIP_ERASE_PAGE || command->action == CHIP_ERASE_SECTOR) {
        if (command->position != chip->model->address_bytes) {
            return false;
        }
        chip_erase(chip, command->action == CHIP_ERASE_PAGE ? chip->model->page : CHIP_SECTOR);
    } else if (command->sent == 0) {
        return false;
    } else if (command->action == CHIP_WRITE_STATUS) {
        chip->state.status = chip->staged[0] & chip->model->stored_status;
    } else {
        chip_write_staged(chip);
    }
    return true;
}

/* CARD-64b */
void ferry_card_chip_release(void *context) {
    struct ferry_nds_card_chip *chip = &((ferry_nds_card *)context)->chip;
    struct ferry_nds_card_chip_state *state = &chip->state;
    uint8_t action = state->command.action;
    if (action == CHIP_ENABLE_WRITES) {
        state->status |= CHIP_STATUS_WEL;
    } else if (action == CHIP_SLEEP || action == CHIP_WAKE) {
        state->asleep = action == CHIP_SLEEP;
    } else if (action == CHIP_DISABLE_WRITES ||
               ((state->status & CHIP_STATUS_WEL) && chip_commit(chip))) {
        state->status &= (uint8_t)~CHIP_STATUS_WEL;
    }
    state->command = (struct ferry_nds_card_chip_command){.action = CHIP_IDLE};
}

ferry_nds_card_range ferry_nds_card_take_save_changes(ferry_nds_card *card) {
    struct ferry_nds_card_chip_state *state = &card->chip.state;
    ferry_nds_card_range range = {state->changed_start, state->changed_end - state->changed_start};
    state->changed_start = 0;
    state->changed_end = 0;
    return range;
}

/* A field that the command does not use must be 0, so that damage cannot turn it into a write. */
static void chip_command_fields(state_codec *codec, const struct ferry_nds_card_chip_model *model,
                                struct ferry_nds_card_chip_command *command) {
    state_u8(codec, &command->action, CHIP_PROGRAM);
    uint32_t action = command->action;
    uint32_t foreign = chip_is_flash(model) ? 1U << CHIP_WRITE_STATUS : CHIP_FLASH_ACTIONS;
    ferry_state_require(codec, !(foreign >> action & 1),
                        "the saved state is damaged: the save chip has no such command");
    bool addressed = action >= CHIP_READ;
    state_u8(codec, &command->position,
             addressed || action == CHIP_READ_ID ? model->address_bytes : 0);
    state_bits32(codec, &command->address, addressed ? model->size - 1 : 0);
    bool staging = action >= CHIP_WRITE && command->position == model->address_bytes;
    state_bits32(codec, &command->sent,
                 staging ? 2 * model->page - 1 : action == CHIP_WRITE_STATUS);
}

void ferry_card_chip_fields(state_codec *codec, card_chip_scratch *scratch) {
    const struct ferry_nds_card_chip_model *model = scratch->model;
    struct ferry_nds_card_chip_state *state = &scratch->state;
    uint64_t kind = (uint64_t)(model - chip_models);
    ferry_state_require(codec, ferry_state_number(codec, 1, kind, UINT8_MAX) == kind,
                        "the saved state is of a card with another save chip");
    if (model->size == 0) {
        return;
    }
    state->status =
        (uint8_t)ferry_state_bits(codec, 1, state->status, model->stored_status | CHIP_STATUS_WEL);
    state->asleep = ferry_state_number(codec, 1, state->asleep, chip_is_flash(model));
    state_u32(codec, &state->changed_end, model->size);
    state_u32(codec, &state->changed_start, state->changed_end);
    chip_command_fields(codec, model, &state->command);
    const uint8_t *staged = scratch->staged;
    if (codec->in) {
        scratch->staged = codec->in + codec->position;
    }
    for (uint32_t i = 0; i < chip_staged_size(state, model); i++) {
        ferry_state_number(codec, 1, staged[i], UINT8_MAX);
    }
}

void ferry_card_chip_adopt(struct ferry_nds_card_chip *chip, const card_chip_scratch *scratch) {
    struct ferry_nds_card_chip_state before = chip->state;
    chip->state = scratch->state;
    memmove(chip->staged, scratch->staged, chip_staged_size(&chip->state, chip->model));
    if (before.changed_end != 0) { /* the host has yet to hear of these */
        chip_note_change(&chip->state, before.changed_start, before.changed_end);
    }
}
