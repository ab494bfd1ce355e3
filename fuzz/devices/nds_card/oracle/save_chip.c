/* Save chips: commands, replies, and what a command does when the chip is released. */
#include "fuzz/devices/nds_card/oracle/save_chip.h"

enum { OP_SET_LATCH = 0x06, OP_CLEAR_LATCH = 0x04, OP_READ_STATUS = 0x05, OP_READ = 0x03 };
enum { OP_WRITE = 0x02, OP_WRITE_STATUS = 0x01, OP_FAST_READ = 0x0B, OP_REPLACE = 0x0A };
enum { OP_ERASE_PAGE = 0xDB, OP_ERASE_SECTOR = 0xD8, OP_SLEEP = 0xB9, OP_WAKE = 0xAB };
enum { OP_ERASE_4K = 0x20, OP_ERASE_32K = 0x52, OP_ERASE_ALL = 0x60, OP_ERASE_ALL_TOO = 0xC7 };
enum { OP_READ_MAKER = 0x90, OP_READ_ID = 0x9F, OP_UNKNOWN = 0 };
enum { STATUS_LATCH = 0x02, STATUS_PROTECT = 0x0C, STATUS_LOCK = 0x80 };
enum { SECTOR_BYTES = 0x10000, SMALLEST_CHIP = 0x200, LARGEST_CHIP = 0x800000 };
enum {
    MACRONIX_STORED = 0xFC,
    MACRONIX_PROTECT = 0x3C,
    MACRONIX_MAKER = 0xC2,
    MACRONIX_PART = 0x16
};
enum { WAKE_DUMMY_BYTES = 3 };
/* CARD-66: the longest that the rule suite allows another device. */
enum {
    SLOWEST_WRITE = 50 * CYCLES_IN_A_MILLISECOND,
    SLOWEST_ERASE = 52000 * CYCLES_IN_A_MILLISECOND
};

const char *const save_type_names[SAVE_TYPE_COUNT] = {
    "none",       "eeprom-512", "eeprom-8k", "eeprom-64k", "eeprom-128k", "fram-8k",  "fram-32k",
    "flash-256k", "flash-512k", "flash-1m",  "flash-8m",   "nand-8m",     "nand-16m",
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
    {.size = 0x800000},
    {.size = 0x1000000},
};

/* Opcodes */

static bool is_flash(const save_chip *chip) {
    return chip->type->id[0] != 0;
}

static bool is_write(uint8_t opcode) {
    return opcode == OP_WRITE || opcode == OP_REPLACE;
}

static bool is_macronix(const save_chip *chip) {
    return chip->type->size == LARGEST_CHIP;
}

/* 0 if it is no erase. */
static uint32_t erased_bytes(uint8_t opcode) {
    switch (opcode) {
    case OP_ERASE_PAGE: return 0x100;
    case OP_ERASE_4K: return 0x1000;
    case OP_ERASE_32K: return 0x8000;
    case OP_ERASE_SECTOR: return SECTOR_BYTES;
    case OP_ERASE_ALL:
    case OP_ERASE_ALL_TOO: return LARGEST_CHIP;
    default: return 0;
    }
}

static bool is_erase(uint8_t opcode) {
    return erased_bytes(opcode) != 0;
}

/* CARD-62. `flash-8m` follows 0A and DB too, but only to place the doubt of CARD-59b. */
static bool is_flash_command(uint8_t op) {
    return op == OP_FAST_READ || is_write(op) || op == OP_ERASE_PAGE || op == OP_ERASE_SECTOR ||
           op == OP_SLEEP || op == OP_WAKE;
}

static bool knows_as_macronix(const save_chip *chip, uint8_t op) {
    if (is_erase(op)) {
        oracle_mark(chip->notes, CARD_71, SAVE_COMMAND, 0);
    } else if (op == OP_WRITE_STATUS || op == OP_READ_MAKER) {
        oracle_mark(chip->notes, op == OP_WRITE_STATUS ? CARD_71B : CARD_71D, SAVE_COMMAND, 0);
    } else {
        oracle_mark(chip->notes, ORACLE_OUTSIDE, op == 0x00 || op == 0xFF ? 0 : WHOLE_SAVE, 0);
        return false;
    }
    return true;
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
    oracle_mark(chip->notes, CARD_62, SAVE_COMMAND, 0);
    if (chip->asleep) {
        return op == OP_WAKE;
    }
    return is_flash_command(op) || (is_macronix(chip) && knows_as_macronix(chip, op));
}

static save_command decode(const save_chip *chip, uint8_t op) {
    if (!knows(chip, op)) {
        if (!chip->asleep) {
            oracle_mark(chip->notes, CARD_65, SAVE_COMMAND, SAVE_COMMAND);
        }
        return (save_command){.opcode = OP_UNKNOWN};
    }
    save_command command = {.opcode = op};
    if (op == OP_READ || op == OP_FAST_READ || op == OP_READ_MAKER || is_write(op) ||
        (is_erase(op) && erased_bytes(op) != LARGEST_CHIP)) {
        command.address_bytes = chip->type->address_bytes;
    }
    if (is_macronix(chip) && op == OP_WAKE) {
        command.dummy_bytes = WAKE_DUMMY_BYTES;
    } else if (is_flash(chip)) {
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
    oracle_mark(chip->notes, is_macronix(chip) ? CARD_71B : CARD_61, reply & REPLY_BITS_2_7,
                PROTECTION);
    return chip->type->idle_status | chip->protection | (chip->latch ? STATUS_LATCH : 0);
}

static uint8_t read_byte(const save_chip *chip, uint64_t index, oracle_parts reply) {
    const save_type *type = chip->type;
    const uint64_t address = chip->command.address + index;
    oracle_recall_byte(chip->notes, (uint32_t)(address % type->size), reply);
    if (address >= type->size || address / type->page != chip->command.address / type->page) {
        oracle_mark(chip->notes, CARD_63, reply, reply);
    }
    return chip->save->bytes[address % type->size];
}

static uint8_t exchange_data(save_chip *chip, uint8_t byte, oracle_parts reply) {
    const uint64_t index = chip->command.data_bytes++;
    const uint8_t op = chip->command.opcode;
    if (op == OP_READ_ID) {
        oracle_mark(chip->notes, CARD_59, reply, 0);
        return index < 3 ? chip->type->id[index] : 0xFF;
    }
    if (op == OP_READ_MAKER || (op == OP_WAKE && is_macronix(chip))) {
        const bool part = op == OP_WAKE || (chip->command.address + index) % 2 == 1;
        oracle_mark(chip->notes, CARD_71D, reply, 0);
        return part ? MACRONIX_PART : MACRONIX_MAKER;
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
        /* A chip that is still writing may ignore the command, or show WEL. */
        oracle_use_if(chip->notes, CARD_66, chip->save->busy_countdown != 0);
        oracle_use(chip->notes, oracle_rule_behind(chip->notes, SAVE_COMMAND));
        oracle_keep(chip->notes, CARD_57, SAVE_COMMAND,
                    SELECTION | INFRARED_COMMAND | oracle_doubts(chip->notes, SLEEP));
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

/* Behind an infrared controller */

/* A chip that saw these would change its latch, and after 06 it could be written anywhere. */
void save_chip_miss_command(const save_chip *chip, uint8_t opcode) {
    if (opcode == (chip->latch ? OP_CLEAR_LATCH : OP_SET_LATCH)) {
        oracle_keep(chip->notes, CARD_72, LATCH, 0);
    }
    if (opcode == OP_SET_LATCH) {
        oracle_keep_bytes(chip->notes, CARD_72, 0, ORACLE_ALL_BYTES, 0);
    }
}

/* A chip that took the 00 for its command gives FF. No fault of the chip's own is likely to set
 * the busy bit before a write, nor any bit of a status of 00 before the first 06. */
void save_chip_note_passed_reply(const save_chip *chip, oracle_parts reply) {
    if (chip->command.opcode != OP_READ_STATUS || chip->command.data_bytes == 0) {
        return;
    }
    const bool untouched = !chip->was_enabled && chip->type->idle_status == 0;
    oracle_mark(chip->notes, CARD_72, reply & REPLY_BIT_0, reply & REPLY_BIT_0);
    if (untouched) {
        oracle_mark(chip->notes, CARD_72, reply & REPLY_BIT_1, reply & REPLY_BIT_1);
        oracle_mark(chip->notes, CARD_72, reply & REPLY_BITS_2_7, reply & REPLY_BITS_2_7);
    }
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
    const uint32_t size =
        is_erase(command->opcode) ? erased_bytes(command->opcode) : chip->type->page;
    return (save_span){command->address % chip->type->size / size * size, size};
}

/* CARD-61, CARD-71b */
static bool is_protected(const save_chip *chip, uint32_t address) {
    if (is_macronix(chip)) {
        const uint32_t n = (chip->protection & MACRONIX_PROTECT) >> 2;
        return n > 6 || (n > 0 && address >= LARGEST_CHIP - ((uint32_t)SECTOR_BYTES << n));
    }
    static const uint32_t open_quarters[] = {4, 3, 2, 0};
    const uint32_t level = (chip->protection & STATUS_PROTECT) >> 2;
    return address >= chip->type->size / 4 * open_quarters[level];
}

/* A byte that is ANDed keeps its past. */
static void note_write(save_chip *chip, uint32_t rule, save_span span, bool clears_bits) {
    const oracle_parts from = SAVE_COMMAND | oracle_doubts(chip->notes, PROTECTION);
    if (clears_bits) {
        oracle_keep_bytes(chip->notes, rule, span.start, span.size, from);
    } else {
        oracle_apply_to_bytes(chip->notes, rule, span.start, span.size, from);
    }
}

static void write_page(save_chip *chip, save_span page) {
    const save_command *command = &chip->command;
    const bool clears_bits = is_flash(chip) && command->opcode == OP_WRITE;
    const uint32_t first = command->address % page.size;
    const uint32_t count =
        command->data_bytes < page.size ? (uint32_t)command->data_bytes : page.size;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t address = page.start + (first + i) % page.size;
        const uint8_t kept = clears_bits ? chip->save->bytes[address] : 0xFF;
        if (!is_protected(chip, address)) {
            save_memory_store(chip->save, address, kept & chip->data[i]);
        }
    }
    const uint32_t room = page.size - first;
    note_write(chip, is_flash(chip) ? CARD_62 : CARD_61,
               (save_span){page.start + first, count < room ? count : room}, clears_bits);
    chip->has_lapped |= command->data_bytes > page.size;
    if (command->data_bytes > room) {
        const uint32_t wrapped = count < page.size ? count - room : page.size;
        note_write(chip, CARD_64, (save_span){page.start, wrapped}, clears_bits);
    }
}

/* CARD-61, CARD-71b */
static void write_status(save_chip *chip) {
    const uint8_t lock = chip->type->size == SMALLEST_CHIP ? 0 : STATUS_LOCK;
    chip->protection =
        chip->data[0] & (is_macronix(chip) ? MACRONIX_STORED : STATUS_PROTECT | lock);
    oracle_apply(chip->notes, is_macronix(chip) ? CARD_71B : CARD_61, PROTECTION, SAVE_COMMAND);
}

/* CARD-59b: nothing changes, but another device may write or erase. */
static void ignore_missing_command(save_chip *chip) {
    const save_span span = target(chip);
    if (chip->latch || oracle_doubts(chip->notes, LATCH)) {
        oracle_apply(chip->notes, CARD_59B, LATCH | WRITE_TIME, 0);
        oracle_keep_bytes(chip->notes, CARD_59B, span.start, span.size, 0);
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
        oracle_use_if(notes, CARD_60B, chip->latch);
        oracle_mark(notes, CARD_60B, chip->latch ? LATCH : 0, 0);
        oracle_mark(notes, CARD_66, chip->latch ? WRITE_TIME : 0, 0);
        return;
    }
    oracle_keep(notes, CARD_60, SAVE_COMMAND, LATCH);
    if (!chip->latch) { /* nothing changes */
        oracle_keep(notes, CARD_60, to_status ? PROTECTION : 0, SAVE_COMMAND);
        oracle_keep_bytes(notes, CARD_60, span.start, span.size, SAVE_COMMAND);
        inherit_doubts(notes, WRITE_TIME, LATCH);
        return;
    }

    if (command->address >= chip->type->size) {
        oracle_keep(notes, CARD_63, SAVE_COMMAND, 0);
    }
    const oracle_parts guard =
        is_macronix(chip) && !to_status ? oracle_doubts(notes, PROTECTION) : 0;
    const bool refused =
        is_macronix(chip) && !to_status && is_protected(chip, span.start + span.size - 1);
    if (to_status) {
        write_status(chip);
    } else if (refused) {
        oracle_keep_bytes(notes, CARD_71B, span.start, span.size, SAVE_COMMAND | guard);
    } else if (is_erase(command->opcode)) {
        save_memory_erase(chip->save, span);
        oracle_apply_to_bytes(notes, is_flash_command(command->opcode) ? CARD_62 : CARD_71,
                              span.start, span.size, SAVE_COMMAND | guard);
    } else {
        write_page(chip, span);
    }
    chip->latch = false;
    oracle_apply(notes, refused ? CARD_71C : CARD_60, LATCH,
                 oracle_doubts(notes, SAVE_COMMAND) | guard);
    oracle_mark(notes, CARD_66, WRITE_TIME, 0);
    chip->save->busy_countdown = is_erase(command->opcode) ? SLOWEST_ERASE : SLOWEST_WRITE;
}

/* CARD-60b */
static bool has_surplus_bytes(const save_chip *chip) {
    const save_command *command = &chip->command;
    if (command->opcode == OP_WAKE &&
        is_macronix(chip)) { /* CARD-71d has a use for three or more */
        return command->dummy_bytes != 0 && command->dummy_bytes != WAKE_DUMMY_BYTES;
    }
    return !is_write(command->opcode) &&
           command->data_bytes > (command->opcode == OP_WRITE_STATUS ? 1U : 0U);
}

/* Whether a command other than a write has anything to do at its release. */
static bool acts_at_release(const save_chip *chip) {
    const uint8_t op = chip->command.opcode;
    return op == OP_SET_LATCH || op == OP_CLEAR_LATCH || op == OP_SLEEP || op == OP_WAKE ||
           (chip->latch && (is_erase(op) || op == OP_WRITE_STATUS));
}

/* CARD-64b */
void save_chip_release(save_chip *chip) {
    const uint8_t op = chip->command.opcode;
    if (has_surplus_bytes(chip)) {
        oracle_use_if(chip->notes, CARD_60B, acts_at_release(chip));
        oracle_mark(chip->notes, CARD_60B, SAVE_COMMAND, 0);
    }
    if (op == OP_SET_LATCH || op == OP_CLEAR_LATCH) {
        chip->latch = op == OP_SET_LATCH;
        chip->was_enabled |= chip->latch;
        oracle_apply(chip->notes, CARD_60, LATCH, SAVE_COMMAND);
    } else if (op == OP_SLEEP || op == OP_WAKE) {
        chip->asleep = op == OP_SLEEP;
        oracle_mark(chip->notes, CARD_62, SLEEP, SAVE_COMMAND);
    } else if (is_macronix(chip) && (op == OP_REPLACE || op == OP_ERASE_PAGE)) {
        ignore_missing_command(chip);
    } else if (is_write(op) || is_erase(op) || op == OP_WRITE_STATUS) {
        modify(chip);
    }
    chip->selected = false;
}

/* CARD-64b: another device's chip may have carried out some of the open command. */
static bool may_have_begun(const save_chip *chip) {
    const save_command *command = &chip->command;
    const bool has_status =
        chip->selected && command->opcode == OP_WRITE_STATUS && command->data_bytes > 0;
    return chip->latch && (has_status || target(chip).size != 0);
}

void save_chip_note_flush(save_chip *chip) {
    oracle_use_if(chip->notes, CARD_64B, may_have_begun(chip) || chip->has_lapped);
    chip->has_lapped = false;
}

void save_chip_lose_power(save_chip *chip) {
    oracle_use_if(chip->notes, CARD_64B, may_have_begun(chip));
    oracle_use_if(chip->notes, CARD_66, is_spi_chip(chip->type) && chip->save->busy_countdown != 0);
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
    oracle_use_if(chip->notes, CARD_64C, parts != 0);
    oracle_mark(chip->notes, CARD_64C, parts, 0);
    chip->selected = chip->latch = chip->asleep = false;
}

void save_chip_claim_byte(const save_chip *chip, uint32_t offset) {
    oracle_recall_byte(chip->notes, offset, SAVE_BYTE);
    oracle_claim_stored(chip->notes, UINT32_MAX, SAVE_BYTE, WHOLE_SAVE);
    if (chip->latch && span_holds(target(chip), offset)) {
        oracle_claim(chip->notes, CARD_64B, UINT32_MAX, WHOLE_SAVE);
    }
}
