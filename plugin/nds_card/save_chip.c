/* A save chip's side of the SPI bus. */
#include "plugin/nds_card/save_chip.h"

#define CHIP_STATUS_PROTECT 0x3CU
#define CHIP_PROTECTS_ALL 7U

void ferry_card_chip_init(ferry_nds_card_spi *chip, ferry_nds_card_save_chip kind,
                          uint8_t *memory) {
    chip->state = (struct ferry_nds_card_chip_state){0};
    chip->kind = (uint8_t)kind;
    chip->model = ferry_card_chip_model(kind);
    chip->memory = memory;
}

ferry_error ferry_nds_card_spi_init(ferry_nds_card_spi *spi, ferry_nds_card_save_chip chip,
                                    uint8_t *memory, size_t size) {
    ferry_error error = chip_is_nand(chip) ? "a NAND save is not an SPI chip"
                                           : ferry_card_chip_check(chip, memory, size);
    if (!error) {
        ferry_card_chip_init(spi, chip, memory);
    }
    return error;
}

static void chip_forget_command(struct ferry_nds_card_chip_state *state) {
    state->command = (struct ferry_nds_card_chip_command){.action = CHIP_IDLE};
    state->heard = (struct ferry_nds_card_heard){.begun = false};
}

/* CARD-64c */
void ferry_nds_card_spi_power_off(ferry_nds_card_spi *spi) {
    chip_forget_command(&spi->state);
    spi->state.status &= (uint8_t)~CHIP_STATUS_WEL;
    spi->state.asleep = false;
}

/* The chip learns of a command from its first byte. */
void ferry_nds_card_spi_select(ferry_nds_card_spi *spi) {
    ferry_nds_card_spi_release(spi);
}

static void chip_begin(ferry_nds_card_spi *chip, uint8_t opcode) {
    struct ferry_nds_card_chip_command *command = &chip->state.command;
    *command = ferry_card_chip_command(chip->model, opcode);
    if (chip->state.asleep && command->action != CHIP_WAKE) {
        command->action = CHIP_UNKNOWN; /* CARD-62 */
    }
}

/* A byte after a command's address. */
static uint8_t chip_data(ferry_nds_card_spi *chip, uint8_t byte) {
    struct ferry_nds_card_chip_command *command = &chip->state.command;
    uint8_t reply = 0xFF;
    if (command->action == CHIP_FAST_READ) {
        command->action = CHIP_READ; /* this was its dummy byte */
    } else if (command->action == CHIP_READ) {
        reply = chip->memory[command->address];
        command->address = (command->address + 1) & (chip->model->size - 1); /* CARD-63 */
    } else if (command->action == CHIP_READ_MAKER) {
        reply = command->address % 2 ? chip->model->signature : chip->model->id[0]; /* CARD-71d */
        command->address ^= 1;
    } else if (chip_action_in(command->action, CHIP_WRITES)) {
        uint32_t page = chip->model->page;
        chip->staged[command->sent & (page - 1)] = byte; /* CARD-64 */
        command->sent = command->sent + 1 == 2 * page ? page : command->sent + 1;
    }
    return reply;
}

static uint8_t chip_exchange(ferry_nds_card_spi *chip, uint8_t byte) {
    struct ferry_nds_card_chip_command *command = &chip->state.command;
    const struct ferry_nds_card_chip_model *model = chip->model;
    if (command->action == CHIP_IDLE) {
        chip_begin(chip, byte);
    } else if (command->action == CHIP_READ_STATUS) {
        return model->idle_status | chip->state.status;
    } else if (command->action == CHIP_READ_ID && command->position < CHIP_ID_BYTES) {
        return model->id[command->position++];
    } else if (command->action == CHIP_WRITE_STATUS && command->sent == 0) {
        chip->staged[command->sent++] = byte;
    } else if (command->action == CHIP_WAKE) {
        if (command->position == model->address_bytes) {
            return model->signature; /* CARD-71d */
        }
        command->position++;
    } else if (chip_takes_address(command->action)) {
        if (command->position == model->address_bytes) {
            return chip_data(chip, byte);
        }
        command->address = (command->address << 8 | byte) & (model->size - 1); /* CARD-63 */
        command->position++;
    }
    return 0xFF; /* CARD-65 */
}

uint8_t ferry_nds_card_spi_exchange(ferry_nds_card_spi *spi, uint8_t byte) {
    if (spi->model->address_bytes == 0) {
        return 0xFF; /* CARD-14 */
    }
    return chip_is_learning(spi) ? ferry_card_learning_exchange(spi, byte)
                                 : chip_exchange(spi, byte);
}

/* Where the protected bytes start (CARD-61, CARD-71b). */
static uint32_t chip_open_end(const ferry_nds_card_spi *chip) {
    static const uint8_t open_quarters[] = {4, 3, 2, 0};
    uint32_t protection = (chip->state.status & CHIP_STATUS_PROTECT) >> 2;
    if (!chip_is_flash(chip->model) || protection == 0) {
        return chip->model->size / 4 * open_quarters[protection];
    }
    return protection < CHIP_PROTECTS_ALL ? chip->model->size - (CHIP_SECTOR << protection) : 0;
}

static void chip_erase(ferry_nds_card_spi *chip, uint32_t size) {
    uint32_t start = chip->state.command.address & ~(size - 1);
    if (start + size <= chip_open_end(chip)) {
        ferry_card_chip_erase(chip, start, size);
    }
}

static void chip_write_staged(ferry_nds_card_spi *chip) {
    const struct ferry_nds_card_chip_command *command = &chip->state.command;
    uint32_t open_end = chip_open_end(chip);
    uint32_t within = chip->model->page - 1;
    for (uint32_t i = 0; i < chip_staged_size(&chip->state, chip->model); i++) {
        uint32_t address = (command->address & ~within) | ((command->address + i) & within);
        uint8_t kept = command->action == CHIP_PROGRAM ? chip->memory[address] : 0xFF;
        if (address < open_end) {
            ferry_card_chip_store(chip, address, chip->staged[i] & kept);
        }
    }
}

/* Returns whether the command was a whole write or erase (CARD-60b). */
static bool chip_commit(ferry_nds_card_spi *chip) {
    const struct ferry_nds_card_chip_command *command = &chip->state.command;
    uint32_t erased = ferry_card_chip_erase_size(command->action);
    if (erased != 0) {
        if (chip_takes_address(command->action) &&
            command->position != chip->model->address_bytes) {
            return false;
        }
        chip_erase(chip, erased);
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
static void chip_release(ferry_nds_card_spi *chip) {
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
}

void ferry_nds_card_spi_release(ferry_nds_card_spi *spi) {
    if (spi->state.heard.begun) {
        ferry_card_learning_release(spi);
    } else {
        chip_release(spi);
    }
    chip_forget_command(&spi->state);
}
