/* Moves for NAND cards: pages written as drivers write them, with steps left out or out of turn. */
#include "fuzz/devices/nds_card/moves/moves.h"

#define WINDOW 0x20000U
#define PAGE 0x800U
#define BLOCK_WORDS 128U

enum {
    FILL = 0x81,
    STORE = 0x82,
    EMPTY = 0x84,
    ENABLE_WRITES = 0x85,
    DISABLE_WRITES = 0x87,
    CLOSE = 0x8B,
    NAND_ID = 0x94,
    OPEN = 0xB2,
    READ = 0xB7,
    STATUS = 0xD6
};

bool card_has_nand_save(const script *s) {
    return script_setting(s, "save") >= FERRY_NDS_CARD_SAVE_NAND_8M;
}

static bool may_be_nand(const script *s) {
    return card_has_nand_save(s) || script_setting(s, "kind") == FERRY_NDS_CARD_KIND_NAND ||
           (script_setting(s, "chip-id") >> 27 & 1) ||
           script_data_byte(s, "image", CARD_HEADER_GAME_CODE) == 'U';
}

static uint32_t save_start(const script *s) {
    uint32_t units = card_header_halfword(s, CARD_HEADER_SAVE_START);
    bool is_dsi = script_setting(s, "dsi") == FERRY_NDS_CARD_ON ||
                  (script_data_byte(s, "image", CARD_HEADER_UNIT) & 2);
    return units == 0 ? 0x7200000 : units * (is_dsi ? 0x80000 : WINDOW);
}

/* An offset in the save: at the ends of windows, of the locked part and of both sizes. */
static uint32_t any_page(script *s) {
    uint32_t edge = SCRIPT_PICK(s, 0, 0, 0, PAGE, WINDOW, 0x7E0000, 0x800000, 0x1000000,
                                PAGE * script_below(s, 0x2000));
    return edge - (script_chance(s, 35) ? PAGE : 0);
}

static void command(script *s, uint32_t opcode, uint32_t address, uint32_t length) {
    if (script_chance(s, 2)) {
        length = SCRIPT_PICK(s, CARD_NO_DATA, CARD_ONE_WORD, CARD_ONE_BLOCK, CARD_ONE_PAGE);
    }
    card_move_run(s, FERRY_NDS_ARM9, (uint64_t)opcode << 56 | (uint64_t)address << 24,
                  length | CARD_KEY2_ALL);
}

static void open_window(script *s, uint32_t address) {
    script_write(s, FERRY_NDS_ARM9, 16, FERRY_NDS_CARD_AUXSPICNT, 0xC000);
    if (script_chance(s, 70)) {
        command(s, CLOSE, 0, CARD_NO_DATA);
    }
    command(s, OPEN, address, CARD_NO_DATA);
}

static void fill(script *s, uint32_t address) {
    card_move_start(s, FERRY_NDS_ARM9, (uint64_t)FILL << 56 | (uint64_t)address << 24,
                    CARD_ONE_BLOCK | FERRY_NDS_CARD_ROMCTRL_WRITE | CARD_KEY2_ALL);
    script_write(s, FERRY_NDS_ARM9, 32, FERRY_NDS_CARD_DATA, script_word(s));
    script_repeat(s, script_chance(s, 96) ? BLOCK_WORDS : script_below(s, BLOCK_WORDS), 50);
    if (script_chance(s, 4)) {
        card_move_disturb(s);
    }
    script_wait(s, 50);
}

static void any_command(script *s, uint32_t address) {
    uint32_t opcode =
        SCRIPT_PICK(s, STATUS, STATUS, NAND_ID, READ, READ, OPEN, CLOSE, ENABLE_WRITES,
                    DISABLE_WRITES, STORE, EMPTY, FILL, 0x0B, 0xB0, 0xB3, 0xBB, 0xB8);
    bool is_word = opcode == STATUS || opcode == 0xB0 || opcode == 0xB3 || opcode == 0xB8;
    bool is_bare = opcode == OPEN || (opcode > FILL && opcode <= CLOSE);
    command(s, opcode, address, is_word ? CARD_ONE_WORD : is_bare ? CARD_NO_DATA : CARD_ONE_BLOCK);
}

static void maybe_interrupt(script *s, uint32_t address) {
    if (script_chance(s, 8)) {
        any_command(s, address);
    } else if (script_chance(s, 6)) {
        script_reload(s);
    }
}

void card_move_nand_write(script *s) {
    if (!may_be_nand(s)) {
        card_move_save_write(s);
        return;
    }
    uint32_t offset = any_page(s);
    uint32_t address = save_start(s) + offset + (script_chance(s, 8) ? script_below(s, PAGE) : 0);
    open_window(s, address);
    if (script_chance(s, 95)) {
        command(s, ENABLE_WRITES, 0, CARD_NO_DATA);
    }
    for (uint32_t i = script_chance(s, 88) ? 4 : script_below(s, 6); i > 0; i--) {
        fill(s, address + (script_chance(s, 4) ? SCRIPT_PICK(s, PAGE, WINDOW) : 0));
        maybe_interrupt(s, address);
    }
    command(s, STORE, 0, CARD_NO_DATA);
    command(s, STATUS, 0, CARD_ONE_WORD);
    script_get(s, "save", offset + script_below(s, PAGE));
    script_set(s, "flush", 0, 0, 0, 0);
    command(s, READ, address + SCRIPT_PICK(s, 0, 0, 0x600, 0x7FE, 0xF01), CARD_ONE_BLOCK);
    if (script_chance(s, 40)) {
        command(s, CLOSE, 0, CARD_NO_DATA);
        command(s, SCRIPT_PICK(s, NAND_ID, READ), address, CARD_ONE_BLOCK);
    }
}

void card_move_nand_command(script *s) {
    if (!may_be_nand(s)) {
        card_move_read(s);
        return;
    }
    uint32_t address = save_start(s) + any_page(s);
    if (script_chance(s, 40)) {
        open_window(s, address);
    }
    any_command(s, address + SCRIPT_PICK(s, 0, 0, 0, PAGE, WINDOW, script_word(s)));
}
