#include "fuzz/devices/nds_card/oracle/nand.h"

enum { OP_STATUS = 0xD6, OP_B0 = 0xB0, OP_HEADER = 0x0B, OP_OPEN = 0xB2, OP_NAND_ID = 0x94 };
enum { OP_BB = 0xBB, OP_B3 = 0xB3, OP_CLOSE = 0x8B, OP_ENABLE = 0x85, OP_DISABLE = 0x87 };
enum { OP_FILL = 0x81, OP_STORE = 0x82, OP_EMPTY = 0x84 };
enum { STATUS_READY = 0x20, STATUS_WRITABLE = 0x10 };
enum { WINDOW_BYTES = 0x20000, SMALLER_SAVE = 0x800000 };
enum { SLOWEST_STORE = 100 * CYCLES_IN_A_MILLISECOND }; /* as the rule suite allows */
enum { SERIAL_START = 0x18, SERIAL_END = 0x28, ID_END = 0x30 };

/* The table of commands */

typedef struct table_row {
    uint8_t opcode;
    uint32_t bytes;
    bool when_closed;
    bool when_open;
} table_row;

static const table_row table[] = {
    {OP_READ_DATA, 0x200, true, true}, {OP_CHIP_ID, 4, true, true},
    {OP_STATUS, 4, true, true},        {OP_B0, 4, true, true},
    {OP_HEADER, 0x200, true, true},    {OP_OPEN, 0, true, false},
    {OP_NAND_ID, 0x200, true, false},  {OP_BB, 0x200, true, false},
    {OP_B3, 4, true, false},           {OP_CLOSE, 0, false, true},
    {OP_ENABLE, 0, false, true},       {OP_DISABLE, 0, false, true},
    {OP_FILL, 0x200, false, true},     {OP_STORE, 0, false, true},
    {OP_EMPTY, 0, false, true},
};

static bool keeps_to_table(const nand_state *nand, const bus_command *command) {
    const uint8_t op = opcode_of(command);
    for (const table_row *row = table; row < table + FERRY_COUNT(table); row++) {
        if (row->opcode == op) {
            return command->bytes == row->bytes && command->writing == (op == OP_FILL) &&
                   (nand->open ? row->when_open : row->when_closed);
        }
    }
    return false;
}

/* Doubts */

static bool is_rom_command(uint8_t opcode) {
    return opcode == OP_READ_DATA || opcode == OP_CHIP_ID;
}

/* From here on, another device's card may be silent, or in any other state. */
static void lose_step(rom_card *card, uint32_t rule) {
    oracle_keep(card->notes, rule, CARD_IN_STEP, 0);
}

/* Another device's card may have stored any page. */
static void doubt_save(rom_card *card, oracle_parts doubts) {
    if (doubts != 0) {
        oracle_keep_bytes(card->notes, CARD_77, 0, ORACLE_ALL_BYTES, doubts);
    }
}

void nand_doubt_command(rom_card *card, uint8_t opcode, uint32_t rule) {
    const bool in_main_mode =
        card->session.mode == MODE_MAIN || card->session.change == CHANGE_TO_MAIN_MODE;
    if (!card->kind.nand || !in_main_mode || is_rom_command(opcode)) {
        return;
    }
    lose_step(card, rule);
    card->session.nand.may_have_data |= opcode == OP_FILL;
    if (opcode == OP_STORE && card->session.nand.may_have_data) {
        doubt_save(card, CARD_IN_STEP);
    }
}

/* CARD-74b */
void nand_interrupt_store(rom_card *card) {
    nand_state *nand = &card->session.nand;
    if (nand->storing.size != 0) {
        lose_step(card, CARD_74B);
        oracle_keep_bytes(card->notes, CARD_74B, nand->storing.start, nand->storing.size, 0);
        nand->storing = (save_span){0, 0};
    }
}

void nand_check_command(rom_card *card, const bus_command *command) {
    oracle_notes *notes = card->notes;
    nand_state *nand = &card->session.nand;
    const uint8_t op = opcode_of(command);
    nand->opcode = op;
    nand->filling = false;
    nand->may_have_data |= op == OP_FILL || command->writing;

    if (!keeps_to_table(nand, command)) {
        lose_step(card, CARD_79);
    } else if (!is_rom_command(op) && command->bits << (op == OP_OPEN || op == OP_FILL ? 40 : 8)) {
        lose_step(card, CARD_43B);
    }
    if (!is_rom_command(op) && card->kind.guessed_nand) {
        lose_step(card, CARD_69);
    }
    /* To miss B7 or B8 changes nothing, but to get one as a write does (CARD-79). */
    const bool only_reads =
        is_rom_command(op) && oracle_rule_behind(notes, command->transfer) != CARD_33B;
    const oracle_parts garbled = oracle_doubts(
        notes, command->wording | CARD_MODE | (card->session.scrambling ? CARD_KEY2 : 0));
    inherit_doubts(notes, CARD_IN_STEP, garbled | (only_reads ? 0 : command->transfer));
    doubt_save(card, nand->may_have_data ? garbled : 0);

    /* D6 said that ferry's card is ready, which another's need not be. */
    oracle_use_if(notes, CARD_74B, op != OP_STATUS && card->save->busy_countdown != 0);
    if (op != OP_STATUS || oracle_doubts(notes, CARD_IN_STEP)) {
        nand_interrupt_store(card);
    }
}

/* Addresses */

static bool is_in_save(const rom_card *card, uint32_t address) {
    return address >= card->kind.save_area && address - card->kind.save_area < card->nand_size;
}

static uint32_t offset_in_save(const rom_card *card, uint32_t address) {
    return (uint32_t)(address - card->kind.save_area);
}

static bool is_in_window(const nand_state *nand, uint32_t address) {
    return nand->open && address - address % WINDOW_BYTES == nand->window;
}

/* CARD-77c */
static bool is_in_last_window(const rom_card *card, uint32_t offset) {
    return offset >= card->nand_size - WINDOW_BYTES;
}

/* Reading */

void nand_read_window(rom_card *card, uint32_t address) {
    if (is_in_window(&card->session.nand, address) && is_in_save(card, address)) {
        card->session.source = SEND_NAND_SAVE;
        card->session.address = offset_in_save(card, address);
        oracle_apply(card->notes, CARD_75, STREAM, 0);
    } else {
        card->session.source = SEND_FF;
        oracle_mark(card->notes, CARD_75B, STREAM, 0);
    }
}

void nand_hide_save_area(rom_card *card) {
    const card_kind *kind = &card->kind;
    const uint32_t address = card->session.address;
    if (address >= kind->save_area) {
        card->session.source = SEND_FF;
        if (!is_in_save(card, address)) {
            oracle_mark(card->notes, CARD_76B, STREAM, 0);
        } else if (kind->guessed_not_dsi) {
            oracle_mark(card->notes, CARD_69, STREAM, 0);
        } else {
            oracle_apply(card->notes, CARD_76, STREAM, STREAM);
        }
    }
    if (kind->guessed_save_area) { /* another guess could put it anywhere */
        oracle_mark(card->notes, CARD_75B, STREAM, 0);
    }
}

/* Gives SAVE_BYTE the byte's past. */
static void recall_byte(const rom_card *card, uint32_t offset) {
    oracle_recall_byte(card->notes, offset, SAVE_BYTE);
    if (is_in_last_window(card, offset)) {
        oracle_mark(card->notes, CARD_77C, SAVE_BYTE, SAVE_BYTE);
    } else if (span_holds(card->session.nand.storing, offset)) {
        oracle_mark(card->notes, CARD_74B, SAVE_BYTE, SAVE_BYTE);
    }
    inherit_doubts(card->notes, SAVE_BYTE, WHOLE_SAVE);
}

void nand_claim_byte(const rom_card *card, uint32_t offset) {
    recall_byte(card, offset);
    oracle_claim(card->notes, CARD_77, UINT32_MAX, SAVE_BYTE);
}

static card_byte save_byte(rom_card *card, uint32_t offset) {
    recall_byte(card, offset);
    if (!oracle_doubts(card->notes, STREAM)) {
        oracle_mark(card->notes, oracle_rule_behind(card->notes, SAVE_BYTE), STREAM, 0);
    }
    inherit_doubts(card->notes, STREAM, SAVE_BYTE);
    return (card_byte){.value = card->save->bytes[offset]};
}

/* CARD-74. A driver goes on only once this says that the card is ready. */
static card_byte status_byte(rom_card *card) {
    nand_state *nand = &card->session.nand;
    nand->storing = (save_span){0, 0};
    return (card_byte){STATUS_READY | (nand->writable ? STATUS_WRITABLE : 0),
                       card->may_have_stored ? STATUS_READY : 0, CARD_74B};
}

/* CARD-78, CARD-78b */
static card_byte id_byte(rom_card *card, uint32_t index) {
    static const uint8_t id[] = {0xEC, 0xF1, 0x00, 0x95, 0x40};
    if (index < SERIAL_START || index >= SERIAL_END) {
        return (card_byte){index < sizeof id ? id[index] : 0, index < ID_END ? 0 : 0xFF, CARD_78B};
    }
    if (card->nand_size == 0) {
        return (card_byte){0xFF, 0xFF, CARD_78B};
    }
    const uint32_t offset = card->nand_size - NAND_PAGE_BYTES + index - SERIAL_START;
    return (card_byte){card->save->bytes[offset], 0xFF,
                       card->kind.bluetooth ? ORACLE_OUTSIDE : CARD_78B};
}

card_byte nand_send_byte(rom_card *card, uint32_t address) {
    static const uint8_t reply_to_bb[] = {0x17, 0x04, 0x09, 0x20, 0x04};
    switch (card->session.nand.opcode) {
    case OP_READ_DATA: return save_byte(card, address);
    case OP_STATUS: return status_byte(card);
    case OP_NAND_ID: return id_byte(card, address);
    case OP_BB:
        return (card_byte){.value = address < sizeof reply_to_bb ? reply_to_bb[address] : 0};
    default: return (card_byte){.value = 0x01}; /* B0 */
    }
}

/* Writing */

/* CARD-77b: what 85, 8B and B2 do to the buffer. */
static void drop_buffer(rom_card *card) {
    if (card->session.nand.filled != 0) {
        card->session.nand.filled = 0;
        oracle_keep(card->notes, CARD_77B, NAND_BUFFER, 0);
    }
}

/* CARD-75 */
static void move_window(rom_card *card, bool open, uint32_t address) {
    nand_state *nand = &card->session.nand;
    nand->open = open;
    nand->window = address - address % WINDOW_BYTES;
    oracle_cite(card->notes, CARD_75);
    oracle_use_if(card->notes, CARD_74B, nand->writable);
    oracle_mark(card->notes, CARD_74B, nand->writable ? NAND_WRITABLE : 0, 0);
    drop_buffer(card);
}

static void open_window(rom_card *card, uint32_t address) {
    const card_kind *kind = &card->kind;
    if (address >= kind->save_area) {
        move_window(card, true, address);
    } else {
        lose_step(card, CARD_79);
    }
    if (kind->guessed_save_area || (kind->dsi && address >= kind->save_area)) {
        lose_step(card, CARD_75B);
    } else if (kind->guessed_not_dsi && address >= kind->save_area) {
        lose_step(card, CARD_69);
    }
}

/* CARD-74 */
static void set_writable(rom_card *card, bool writable) {
    card->session.nand.writable = writable;
    oracle_apply(card->notes, CARD_74, NAND_WRITABLE, 0);
}

/* CARD-77, CARD-77b */
static void start_filling(rom_card *card, uint32_t address) {
    nand_state *nand = &card->session.nand;
    nand->filling = nand->writable && is_in_window(nand, address);
    if (nand->filling && nand->filled == 0) {
        nand->page = address - address % NAND_PAGE_BYTES;
    }
    const bool usual = nand->filling && address == nand->page && nand->filled < NAND_PAGE_BYTES;
    oracle_keep(card->notes, usual ? CARD_77 : CARD_77B, NAND_BUFFER, NAND_WRITABLE);
}

void nand_take_word(rom_card *card, uint32_t word, oracle_parts from) {
    nand_state *nand = &card->session.nand;
    if (!nand->filling || nand->filled == NAND_PAGE_BYTES) {
        return;
    }
    for (uint32_t i = 0; i < 4; i++) {
        nand->buffer[nand->filled++] = byte_of(word, i);
    }
    inherit_doubts(card->notes, NAND_BUFFER, from);
}

static void empty_buffer(rom_card *card) {
    card->session.nand.filled = 0;
    oracle_apply(card->notes, CARD_77, NAND_BUFFER, 0);
}

static void write_page(rom_card *card, uint32_t offset) {
    nand_state *nand = &card->session.nand;
    nand->storing = (save_span){offset, NAND_PAGE_BYTES};
    card->save->busy_countdown = SLOWEST_STORE;
    if (is_in_last_window(card, offset)) {
        oracle_cite(card->notes, CARD_77C);
        if (card->nand_size == SMALLER_SAVE) {
            return;
        }
    }
    for (uint32_t i = 0; i < NAND_PAGE_BYTES; i++) {
        save_memory_store(card->save, offset + i, nand->buffer[i]);
    }
    oracle_apply_to_bytes(card->notes, CARD_77, offset, NAND_PAGE_BYTES, 0);
}

/* CARD-77, CARD-77b */
static void store_buffer(rom_card *card) {
    oracle_notes *notes = card->notes;
    const nand_state *nand = &card->session.nand;
    if (nand->writable && nand->filled == NAND_PAGE_BYTES && is_in_save(card, nand->page)) {
        write_page(card, offset_in_save(card, nand->page));
    } else if (nand->writable && nand->filled != 0) {
        oracle_keep(notes, CARD_77B, NAND_BUFFER, 0);
    } else if (nand->may_have_data && is_in_save(card, nand->page)) { /* nothing changes */
        oracle_keep_bytes(notes, CARD_77, offset_in_save(card, nand->page), NAND_PAGE_BYTES, 0);
    }
    oracle_use_if(notes, CARD_77B, nand->writable && nand->filled != NAND_PAGE_BYTES);
    const oracle_parts doubts =
        oracle_doubts(notes, CARD_IN_STEP | NAND_WRITABLE | (nand->writable ? NAND_BUFFER : 0));
    doubt_save(card, nand->may_have_data ? doubts : 0);
    card->may_have_stored |= nand->writable || doubts != 0;
    set_writable(card, false);
    empty_buffer(card);
}

/* Commands */

static void answer(rom_card *card, card_source source, uint32_t rule, oracle_parts from) {
    card->session.source = source;
    oracle_mark(card->notes, rule, STREAM, from);
}

bool nand_obey(rom_card *card, const bus_command *command) {
    answer(card, SEND_ZEROS, CARD_77, 0); /* to read these is to break CARD-79 */
    switch (opcode_of(command)) {
    case OP_STATUS: answer(card, SEND_NAND_REPLY, CARD_74, NAND_WRITABLE); break;
    case OP_NAND_ID: answer(card, SEND_NAND_REPLY, CARD_78, 0); break;
    case OP_B0:
    case OP_BB: answer(card, SEND_NAND_REPLY, CARD_78B, 0); break;
    case OP_B3: answer(card, SEND_ZEROS, CARD_78B, 0); break;
    case OP_HEADER: answer(card, SEND_IMAGE, CARD_78B, 0); break;
    case OP_OPEN: open_window(card, address_of(command)); break;
    case OP_CLOSE: move_window(card, false, 0); break;
    case OP_ENABLE:
        set_writable(card, card->session.nand.writable || card->session.nand.open);
        drop_buffer(card);
        break;
    case OP_DISABLE: set_writable(card, false); break;
    case OP_FILL: start_filling(card, address_of(command)); break;
    case OP_STORE: store_buffer(card); break;
    case OP_EMPTY: empty_buffer(card); break;
    default: return false;
    }
    return true;
}
