/* Save chips: commands, replies, and what a command does when the chip is released. */
#include "fuzz/devices/nds_card/oracle/save_chip.h"

enum { OP_SET_LATCH = 0x06, OP_CLEAR_LATCH = 0x04, OP_READ_STATUS = 0x05, OP_READ = 0x03 };
enum { OP_WRITE = 0x02, OP_WRITE_STATUS = 0x01, OP_FAST_READ = 0x0B, OP_REPLACE = 0x0A };
enum { OP_ERASE_PAGE = 0xDB, OP_ERASE_SECTOR = 0xD8, OP_SLEEP = 0xB9, OP_WAKE = 0xAB };
enum { OP_READ_ID = 0x9F, OP_UNKNOWN = 0 };
enum { STATUS_LATCH = 0x02, STATUS_PROTECT = 0x0C, STATUS_LOCK = 0x80 };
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

static bool is_flash(const save_chip *chip) {
    return chip->type->id[0] != 0;
}

static bool is_write(uint8_t opcode) {
    return opcode == OP_WRITE || opcode == OP_REPLACE;
}

static bool is_erase(uint8_t opcode) {
    return opcode == OP_ERASE_PAGE || opcode == OP_ERASE_SECTOR;
}

static bool knows(const save_chip *chip, uint8_t op) {
    const bool common =
        op == OP_SET_LATCH || op == OP_CLEAR_LATCH || op == OP_READ_STATUS || op == OP_READ;
    if (!chip->asleep && (common || (is_flash(chip) && op == OP_READ_ID))) {
        oracle_mark(chip->notes, common ? CARD_60 : CARD_59, SAVE_COMMAND, 0);
        return true;
    }
    if (!is_flash(chip)) {
        oracle_mark(chip->notes, CARD_61, SAVE_COMMAND, 0);
        return op == OP_WRITE || op == OP_WRITE_STATUS ||
               (chip->type->size == SMALLEST_CHIP && (op == OP_FAST_READ || op == OP_REPLACE));
    }
    const bool largest = chip->type->size == LARGEST_CHIP;
    oracle_mark(chip->notes, largest ? CARD_59B : CARD_62, SAVE_COMMAND, 0);
    if (chip->asleep) {
        return op == OP_WAKE;
    }
    return op == OP_FAST_READ || is_write(op) || is_erase(op) || op == OP_SLEEP || op == OP_WAKE;
}

static save_command decode(const save_chip *chip, uint8_t op) {
    if (!knows(chip, op)) {
        if (!chip->asleep) {
            oracle_mark(chip->notes, CARD_65, SAVE_COMMAND, SAVE_COMMAND);
        }
        return (save_command){.opcode = OP_UNKNOWN};
    }
    save_command command = {.opcode = op};
    if (op == OP_READ || op == OP_FAST_READ || is_write(op) || is_erase(op)) {
        command.address_bytes = chip->type->address_bytes;
    }
    if (is_flash(chip)) {
        command.dummy_bytes = op == OP_FAST_READ;
    } else if (op == OP_FAST_READ || op == OP_REPLACE) {
        command.address = 1; /* CARD-61: the address byte shifts this up to 100 */
    }
    return command;
}

/* Replies */

static uint8_t read_status(const save_chip *chip, oracle_parts reply) {
    oracle_mark(chip->notes, CARD_60, reply & REPLY_BIT_0, WRITE_TIME);
    oracle_mark(chip->notes, CARD_60, reply & REPLY_BIT_1, LATCH);
    oracle_mark(chip->notes, CARD_61, reply & REPLY_BITS_2_7, PROTECTION);
    return chip->type->idle_status | chip->protection | (chip->latch ? STATUS_LATCH : 0);
}

static uint8_t read_byte(const save_chip *chip, uint64_t index, oracle_parts reply) {
    const save_type *type = chip->type;
    const uint64_t address = chip->command.address + index;
    oracle_recall_byte(chip->notes, (uint32_t)(address % type->size), reply);
    if (address >= type->size || address / type->page != chip->command.address / type->page) {
        oracle_mark(chip->notes, CARD_63, reply, reply);
    }
    return chip->bytes[address % type->size];
}

static uint8_t exchange_data(save_chip *chip, uint8_t byte, oracle_parts reply) {
    const uint64_t index = chip->command.data_bytes++;
    const uint8_t op = chip->command.opcode;
    if (op == OP_READ_ID) {
        oracle_mark(chip->notes, CARD_59, reply, 0);
        return index < 3 ? chip->type->id[index] : 0xFF;
    }
    if (op == OP_READ_STATUS) {
        return read_status(chip, reply);
    }
    if (op == OP_READ || op == OP_FAST_READ) {
        return read_byte(chip, index, reply);
    }
    if (is_write(op) || (op == OP_WRITE_STATUS && index == 0)) {
        chip->data[index % chip->type->page] = byte;
    }
    return 0xFF;
}

uint8_t save_chip_exchange(save_chip *chip, uint8_t byte, oracle_parts reply) {
    save_command *command = &chip->command;
    oracle_mark(chip->notes, chip->asleep ? CARD_62 : CARD_65, reply, 0);
    if (!chip->selected) {
        chip->selected = true;
        *command = decode(chip, byte);
        oracle_use(chip->notes, oracle_rule_behind(chip->notes, SAVE_COMMAND));
        oracle_keep(chip->notes, CARD_57, SAVE_COMMAND,
                    SELECTION | oracle_doubts(chip->notes, SLEEP));
    } else if (command->address_bytes > 0) {
        command->address_bytes--;
        command->address = command->address << 8 | byte;
    } else if (command->dummy_bytes > 0) {
        command->dummy_bytes--;
    } else {
        return exchange_data(chip, byte, reply);
    }
    return 0xFF;
}

/* Effects */

/* The page or sector that the open command is ready to change; empty if there is none. */
static save_span target(const save_chip *chip) {
    const save_command *command = &chip->command;
    const bool complete = (is_erase(command->opcode) && command->address_bytes == 0) ||
                          (is_write(command->opcode) && command->data_bytes > 0);
    if (!chip->selected || !complete) {
        return (save_span){0, 0};
    }
    const uint32_t size = command->opcode == OP_ERASE_SECTOR ? SECTOR_BYTES : chip->type->page;
    return (save_span){command->address % chip->type->size / size * size, size};
}

static bool span_holds(save_span span, uint32_t address) {
    return address >= span.start && address - span.start < span.size;
}

/* CARD-68 */
static void store(save_chip *chip, uint32_t address, uint8_t value) {
    save_span *changed = &chip->changed;
    if (chip->bytes[address] == value) {
        return;
    }
    chip->bytes[address] = value;
    if (changed->size == 0) {
        *changed = (save_span){address, 1};
    } else if (address < changed->start) {
        *changed = (save_span){address, changed->start + changed->size - address};
    } else if (!span_holds(*changed, address)) {
        changed->size = address + 1 - changed->start;
    }
}

/* CARD-61 */
static bool is_protected(const save_chip *chip, uint32_t address) {
    static const uint32_t open_quarters[] = {4, 3, 2, 0};
    const uint32_t level = (chip->protection & STATUS_PROTECT) >> 2;
    return address >= chip->type->size / 4 * open_quarters[level];
}

static void write_page(save_chip *chip, save_span page) {
    const save_command *command = &chip->command;
    const bool clears_bits = is_flash(chip) && command->opcode == OP_WRITE;
    const uint32_t first = command->address % page.size;
    const uint32_t count =
        command->data_bytes < page.size ? (uint32_t)command->data_bytes : page.size;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t address = page.start + (first + i) % page.size;
        const uint8_t kept = clears_bits ? chip->bytes[address] : 0xFF;
        if (!is_protected(chip, address)) {
            store(chip, address, kept & chip->data[i]);
        }
    }
    const oracle_parts from = SAVE_COMMAND | oracle_doubts(chip->notes, PROTECTION);
    const uint32_t room = page.size - first;
    oracle_apply_to_bytes(chip->notes, is_flash(chip) ? CARD_62 : CARD_61, page.start + first,
                          count < room ? count : room, from);
    if (command->data_bytes > room) {
        const uint32_t wrapped = count < page.size ? count - room : page.size;
        oracle_apply_to_bytes(chip->notes, CARD_64, page.start, wrapped, from);
    }
}

/* A write, status write or erase. */
static void modify(save_chip *chip) {
    oracle_notes *notes = chip->notes;
    const save_command *command = &chip->command;
    const save_span span = target(chip);
    const bool to_status = command->opcode == OP_WRITE_STATUS;
    const bool complete = to_status ? command->data_bytes > 0 : span.size > 0;
    if (!complete) {
        oracle_mark(notes, CARD_60B, chip->latch ? LATCH : 0, 0);
        return;
    }
    oracle_keep(notes, CARD_60, SAVE_COMMAND, LATCH);
    if (!chip->latch) { /* nothing changes */
        oracle_keep(notes, CARD_60, to_status ? PROTECTION : 0, SAVE_COMMAND);
        oracle_keep_bytes(notes, CARD_60, span.start, span.size, SAVE_COMMAND);
        return;
    }

    if (command->address >= chip->type->size) {
        oracle_keep(notes, CARD_63, SAVE_COMMAND, 0);
    }
    if (to_status) {
        const uint8_t lock = chip->type->size == SMALLEST_CHIP ? 0 : STATUS_LOCK;
        chip->protection = chip->data[0] & (STATUS_PROTECT | lock);
        oracle_apply(notes, CARD_61, PROTECTION, SAVE_COMMAND);
    } else if (is_erase(command->opcode)) {
        for (uint32_t i = 0; i < span.size; i++) {
            store(chip, span.start + i, 0xFF);
        }
        oracle_apply_to_bytes(notes, CARD_62, span.start, span.size, SAVE_COMMAND);
    } else {
        write_page(chip, span);
    }
    chip->latch = false;
    oracle_apply(notes, CARD_60, LATCH, oracle_doubts(notes, SAVE_COMMAND));
    oracle_mark(notes, CARD_66, WRITE_TIME, 0);
}

/* CARD-64b */
void save_chip_release(save_chip *chip) {
    const uint8_t op = chip->command.opcode;
    if (!is_write(op) && chip->command.data_bytes > (op == OP_WRITE_STATUS ? 1U : 0U)) {
        oracle_mark(chip->notes, CARD_60B, SAVE_COMMAND, 0); /* surplus bytes */
    }
    if (op == OP_SET_LATCH || op == OP_CLEAR_LATCH) {
        chip->latch = op == OP_SET_LATCH;
        oracle_apply(chip->notes, CARD_60, LATCH, SAVE_COMMAND);
    } else if (op == OP_SLEEP || op == OP_WAKE) {
        chip->asleep = op == OP_SLEEP;
        oracle_mark(chip->notes, CARD_62, SLEEP, SAVE_COMMAND);
    } else if (is_write(op) || is_erase(op) || op == OP_WRITE_STATUS) {
        modify(chip);
    }
    chip->selected = false;
}

void save_chip_lose_power(save_chip *chip) {
    const save_span dropped = target(chip);
    if (chip->latch && dropped.size != 0) {
        oracle_apply_to_bytes(chip->notes, CARD_64C, dropped.start, dropped.size, 0);
    }
    /* The rule makes a difference only to these. */
    oracle_parts parts = chip->selected ? SELECTION | LATCH : 0;
    parts |= (chip->latch ? LATCH : 0) | (chip->asleep ? SLEEP : 0);
    if (chip->protection != 0 || (chip->selected && chip->command.opcode == OP_WRITE_STATUS)) {
        parts |= PROTECTION;
    }
    oracle_mark(chip->notes, CARD_64C, parts, 0);
    chip->selected = chip->latch = chip->asleep = false;
}

uint8_t save_chip_peek(const save_chip *chip, uint32_t offset) {
    if (offset >= chip->type->size) {
        oracle_claim(chip->notes, CARD_59, UINT32_MAX, 0);
        return 0;
    }
    oracle_recall_byte(chip->notes, offset, SAVE_BYTE);
    oracle_claim_stored(chip->notes, UINT32_MAX, SAVE_BYTE, 0);
    if (chip->latch && span_holds(target(chip), offset)) {
        oracle_claim(chip->notes, CARD_64B, UINT32_MAX, 0);
    }
    return chip->bytes[offset];
}
