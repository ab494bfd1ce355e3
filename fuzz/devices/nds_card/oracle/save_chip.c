#include "fuzz/devices/nds_card/oracle/save_chip.h"

enum { STATUS_WRITING = 0x01, STATUS_LATCH = 0x02, STATUS_PROTECT = 0x0C, STATUS_LOCK = 0x80 };
enum { SECTOR_BYTES = 0x10000, SMALLEST_CHIP = 0x200, LARGEST_CHIP = 0x800000 };

const char *const save_type_names[SAVE_TYPE_COUNT] = {
    "none",     "eeprom-512", "eeprom-8k",  "eeprom-64k", "eeprom-128k", "fram-8k",
    "fram-32k", "flash-256k", "flash-512k", "flash-1m",   "flash-8m",
};

/* CARD-59, in the order of the names. */
const save_type save_types[SAVE_TYPE_COUNT] = {
    {0},
    {0x200, 1, 0x10, 0xF0, {0}},
    {0x2000, 2, 0x20, 0x00, {0}},
    {0x10000, 2, 0x80, 0x00, {0}},
    {0x20000, 3, 0x100, 0x00, {0}},
    {0x2000, 2, 0x2000, 0x00, {0}},
    {0x8000, 2, 0x8000, 0x00, {0}},
    {0x40000, 3, 0x100, 0x00, {0x20, 0x40, 0x12}},
    {0x80000, 3, 0x100, 0x00, {0x20, 0x40, 0x13}},
    {0x100000, 3, 0x100, 0x00, {0x20, 0x40, 0x14}},
    {0x800000, 3, 0x100, 0x00, {0xC2, 0x20, 0x17}},
};

/* Opcodes */

static save_command plain(save_action action, uint32_t rule) {
    return (save_command){.action = action, .rule = rule};
}

static save_command addressed(const save_type *type, save_action action, uint32_t rule) {
    return (save_command){.action = action, .rule = rule, .address_bytes = type->address_bytes};
}

/* CARD-61 */
static save_command decode_for_eeprom(const save_type *type, uint8_t opcode) {
    if (type->size == SMALLEST_CHIP && (opcode == 0x0A || opcode == 0x0B)) {
        save_command upper =
            addressed(type, opcode == 0x0A ? ACTION_REPLACE : ACTION_READ, CARD_61);
        upper.address = 1; /* the address byte shifts this up to 100 */
        return upper;
    }
    switch (opcode) {
    case 0x01: return plain(ACTION_WRITE_STATUS, CARD_61);
    case 0x02: return addressed(type, ACTION_REPLACE, CARD_61);
    default: return plain(ACTION_UNKNOWN, CARD_65);
    }
}

/* CARD-62 */
static save_command decode_for_flash(const save_type *type, uint8_t opcode) {
    const uint32_t rule = type->size == LARGEST_CHIP ? CARD_59B : CARD_62;
    save_command fast_read = addressed(type, ACTION_READ, rule);
    fast_read.dummy_bytes = 1;
    switch (opcode) {
    case 0x02: return addressed(type, ACTION_CLEAR_BITS, rule);
    case 0x0A: return addressed(type, ACTION_REPLACE, rule);
    case 0x0B: return fast_read;
    case 0x9F: return plain(ACTION_READ_ID, CARD_59);
    case 0xAB: return plain(ACTION_WAKE, rule);
    case 0xB9: return plain(ACTION_SLEEP, rule);
    case 0xD8: return addressed(type, ACTION_ERASE_SECTOR, rule);
    case 0xDB: return addressed(type, ACTION_ERASE_PAGE, rule);
    default: return plain(ACTION_UNKNOWN, card_given(CARD_65, rule));
    }
}

/* CARD-60 */
static save_command decode(const save_chip *chip, uint8_t opcode) {
    const save_type *type = chip->type;
    if (chip->asleep.value && opcode != 0xAB) {
        return plain(ACTION_UNKNOWN, chip->asleep.why);
    }
    switch (opcode) {
    case 0x03: return addressed(type, ACTION_READ, CARD_60);
    case 0x04: return plain(ACTION_CLEAR_LATCH, CARD_60);
    case 0x05: return plain(ACTION_READ_STATUS, CARD_60);
    case 0x06: return plain(ACTION_SET_LATCH, CARD_60);
    default: return type->id[0] ? decode_for_flash(type, opcode) : decode_for_eeprom(type, opcode);
    }
}

/* Replies */

/* `rule`, unless something rarer has shaped the open command. */
static uint32_t in_context(const save_chip *chip, uint32_t rule) {
    return card_given(card_rarer(card_rarer(rule, chip->command.rule), chip->framing_why),
                      chip->asleep.why);
}

spi_reply spi_reply_of(uint8_t value, uint32_t why) {
    return (spi_reply){value, {why, why, why, why, why, why, why, why}};
}

static spi_reply status(const save_chip *chip) {
    spi_reply reply = {.value = (uint8_t)(chip->type->idle_status | chip->protection.value |
                                          (chip->latch.value ? STATUS_LATCH : 0))};
    for (uint32_t bit = 0; bit < 8; bit++) {
        const uint32_t mask = 1U << bit;
        uint32_t why = chip->type->idle_status & mask ? CARD_59 : CARD_60;
        if (mask == STATUS_WRITING && chip->has_written) {
            why = CARD_66;
        } else if (mask == STATUS_LATCH) {
            why = chip->latch.why;
        } else if (mask & (STATUS_PROTECT | STATUS_LOCK) & ~(uint32_t)chip->type->idle_status) {
            why = chip->protection.why;
        }
        reply.why[bit] = in_context(chip, why);
    }
    return reply;
}

/* CARD-63 */
static spi_reply read_byte(const save_chip *chip, uint64_t index) {
    const save_type *type = chip->type;
    const uint64_t address = chip->command.address + index;
    explained byte = save_memory_load(&chip->memory, (uint32_t)(address % type->size));
    if (byte.why == CARD_60) {
        byte.why = chip->command.rule;
    }
    if (address >= type->size || address / type->page != chip->command.address / type->page) {
        byte.why = card_rarer(byte.why, CARD_63);
    }
    return spi_reply_of((uint8_t)byte.value, in_context(chip, byte.why));
}

static spi_reply exchange_data(save_chip *chip, uint8_t byte) {
    const uint64_t index = chip->command.data_bytes++;
    uint32_t why = CARD_65;
    switch (chip->command.action) {
    case ACTION_READ_STATUS: return status(chip);
    case ACTION_READ: return read_byte(chip, index);
    case ACTION_READ_ID:
        return spi_reply_of(index < 3 ? chip->type->id[index] : 0xFF, in_context(chip, CARD_59));
    case ACTION_REPLACE:
    case ACTION_CLEAR_BITS: chip->data[index % chip->type->page] = byte; break;
    case ACTION_WRITE_STATUS:
        if (index == 0) {
            chip->data[0] = byte;
        }
        break;
    case ACTION_UNKNOWN: why = chip->command.rule; break;
    default: break;
    }
    return spi_reply_of(0xFF, in_context(chip, why));
}

spi_reply save_chip_exchange(save_chip *chip, uint8_t byte) {
    save_command *command = &chip->command;
    if (!chip->selected) {
        chip->selected = true;
        *command = decode(chip, byte);
        /* Any other reply suggests that the last command is still open. */
        return spi_reply_of(0xFF, card_rarer(chip->framing_why, CARD_65));
    }
    if (command->address_bytes > 0) {
        command->address_bytes--;
        command->address = command->address << 8 | byte;
    } else if (command->dummy_bytes > 0) {
        command->dummy_bytes--;
    } else {
        return exchange_data(chip, byte);
    }
    return spi_reply_of(0xFF, in_context(chip, CARD_65));
}

/* Effects */

static bool is_write(save_action action) {
    return action == ACTION_REPLACE || action == ACTION_CLEAR_BITS;
}

static bool is_erase(save_action action) {
    return action == ACTION_ERASE_PAGE || action == ACTION_ERASE_SECTOR;
}

/* The page or sector that the open command is ready to change; empty if there is none. */
static save_span target(const save_chip *chip) {
    const save_command *command = &chip->command;
    const bool complete = is_erase(command->action)
                              ? command->address_bytes == 0
                              : is_write(command->action) && command->data_bytes > 0;
    if (!chip->selected || !complete) {
        return (save_span){0, 0};
    }
    const uint32_t size = command->action == ACTION_ERASE_SECTOR ? SECTOR_BYTES : chip->type->page;
    return (save_span){command->address % chip->type->size / size * size, size};
}

/* CARD-61 */
static bool is_protected(const save_chip *chip, uint32_t address) {
    static const uint32_t open_quarters[] = {4, 3, 2, 0};
    const uint32_t level = (chip->protection.value & STATUS_PROTECT) >> 2;
    return address >= chip->type->size / 4 * open_quarters[level];
}

/* CARD-64 */
static void write_page(save_chip *chip, save_span page, uint32_t why) {
    const save_command *command = &chip->command;
    const uint32_t first = command->address % page.size;
    const uint32_t count =
        command->data_bytes < page.size ? (uint32_t)command->data_bytes : page.size;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t address = page.start + (first + i) % page.size;
        const uint8_t kept =
            command->action == ACTION_CLEAR_BITS ? chip->memory.bytes[address] : 0xFF;
        if (!is_protected(chip, address)) {
            save_memory_store(&chip->memory, address, kept & chip->data[i]);
        }
    }

    const uint32_t room = page.size - first;
    if (command->data_bytes <= room) {
        save_memory_explain(&chip->memory, (save_span){page.start + first, count}, why);
        return;
    }
    /* What wrapped, and where it would have gone if it had not. */
    const uint32_t lapped =
        command->data_bytes - room < page.size ? (uint32_t)(command->data_bytes - room) : page.size;
    const uint32_t next_page = (page.start + page.size) % chip->type->size;
    const uint32_t wrap_why = card_rarer(CARD_64, why);
    save_memory_explain(&chip->memory, (save_span){page.start + first, room}, why);
    save_memory_explain(&chip->memory, (save_span){next_page, lapped}, wrap_why);
    save_memory_explain(&chip->memory, (save_span){page.start, lapped}, wrap_why);
}

static void erase(save_chip *chip, save_span span, uint32_t why) {
    for (uint32_t i = 0; i < span.size; i++) {
        save_memory_store(&chip->memory, span.start + i, 0xFF);
    }
    save_memory_explain(&chip->memory, span, why);
}

/* A write, status write or erase. */
static void modify(save_chip *chip, uint32_t why) {
    const save_command *command = &chip->command;
    const save_span span = target(chip);
    const bool to_status = command->action == ACTION_WRITE_STATUS;
    if (to_status ? command->data_bytes == 0 : span.size == 0) {
        if (chip->latch.value) {
            chip->latch.why = CARD_60B;
        }
        return;
    }
    if (!chip->latch.value) {
        const uint32_t refusal = card_rarer(chip->latch.why, why);
        save_memory_explain(&chip->memory, span, refusal);
        if (to_status) {
            card_keep(&chip->protection.why, refusal);
        }
        return;
    }

    why = card_rarer(why, chip->latch.why);
    if (command->address >= chip->type->size) {
        why = card_rarer(why, CARD_63);
    }
    if (to_status) {
        const uint32_t stored =
            STATUS_PROTECT | (chip->type->size == SMALLEST_CHIP ? 0 : STATUS_LOCK);
        chip->protection = (explained){chip->data[0] & stored, why};
    } else if (is_erase(command->action)) {
        erase(chip, span, why);
    } else {
        write_page(chip, span, card_given(why, chip->protection.why));
    }
    chip->latch = (explained){false, card_given(CARD_60, why)};
    chip->has_written = true;
}

/* CARD-60b */
static bool has_surplus_bytes(const save_command *command) {
    return !is_write(command->action) &&
           command->data_bytes > (command->action == ACTION_WRITE_STATUS ? 1U : 0U);
}

void save_chip_release(save_chip *chip, uint32_t rule) {
    if (!chip->selected) {
        return;
    }
    const save_command *command = &chip->command;
    const uint32_t why =
        has_surplus_bytes(command) ? CARD_60B : card_rarer(in_context(chip, command->rule), rule);
    switch (command->action) {
    case ACTION_UNKNOWN:
    case ACTION_READ_STATUS:
    case ACTION_READ_ID:
    case ACTION_READ: break;
    case ACTION_SET_LATCH: chip->latch = (explained){true, why}; break;
    case ACTION_CLEAR_LATCH: chip->latch = (explained){false, why}; break;
    case ACTION_SLEEP: chip->asleep = (explained){true, why}; break;
    case ACTION_WAKE: chip->asleep = (explained){false, why}; break;
    default: modify(chip, why); break;
    }
    chip->selected = false;
    chip->framing_why = rule;
}

void save_chip_lose_power(save_chip *chip) {
    save_memory_explain(&chip->memory, target(chip), CARD_64C);
    if (chip->latch.value || chip->selected) {
        chip->latch = (explained){false, CARD_64C};
    }
    if (chip->asleep.value) {
        chip->asleep = (explained){false, CARD_64C};
    }
    if (chip->protection.value || (chip->selected && chip->command.action == ACTION_WRITE_STATUS)) {
        chip->protection.why = CARD_64C;
    }
    if (chip->selected) {
        chip->selected = false;
        chip->framing_why = CARD_64C;
    }
}

explained save_chip_peek(const save_chip *chip, uint32_t offset) {
    if (offset >= chip->type->size) {
        return (explained){0, CARD_59};
    }
    explained byte = save_memory_load(&chip->memory, offset);
    if (chip->latch.value && span_holds(target(chip), offset)) {
        byte.why = CARD_64B;
    }
    return byte;
}

void save_chip_power_on(save_chip *chip, const save_type *type, uint8_t *memory) {
    chip->type = type;
    chip->memory = (save_memory){.bytes = memory, .older_why = CARD_60};
    chip->latch = chip->protection = chip->asleep = (explained){0, CARD_60};
    chip->framing_why = CARD_57;
}
