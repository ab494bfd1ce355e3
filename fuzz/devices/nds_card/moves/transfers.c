/* Moves for nds-card's ROM transfers: prompt, late and DMA readers, writers, and interruptions. */
#include "fuzz/devices/nds_card/moves/moves.h"

#define DRQ FERRY_NDS_CARD_ROMCTRL_DRQ
#define BUSY FERRY_NDS_CARD_ROMCTRL_BUSY

/* Mostly the CPU that owns the slot after a reset. */
uint32_t card_move_cpu(script *s) {
    return script_chance(s, 85) ? FERRY_NDS_ARM9 : FERRY_NDS_ARM7;
}

/* Gaps and clock. */
uint32_t card_move_timing(script *s) {
    uint32_t gap1 =
        script_chance(s, 90) ? script_below(s, 6) : SCRIPT_PICK(s, 0x657, 0x8F8, 0x1FFF);
    uint32_t gap2 = SCRIPT_PICK(s, 0, 1, 3, 0x18, 0x3F);
    return gap1 | gap2 << 16 | (script_chance(s, 25) ? FERRY_NDS_CARD_ROMCTRL_SLOW_CLOCK : 0) |
           (script_chance(s, 50) ? FERRY_NDS_CARD_ROMCTRL_CLOCK_GAPS : 0);
}

void card_move_start(script *s, uint32_t cpu, uint64_t command, uint32_t control) {
    uint32_t halves[2] = {0, 0};
    for (uint32_t i = 0; i < 8; i++) {
        halves[i / 4] |= (uint32_t)(command >> (56 - 8 * i) & 0xFF) << (8 * (i % 4));
    }
    script_write(s, cpu, 32, FERRY_NDS_CARD_COMMAND, halves[0]);
    script_write(s, cpu, 32, FERRY_NDS_CARD_COMMAND + 4, halves[1]);
    /* RESB is sticky, so leaving it out matters only to a CPU's first transfer. */
    control |= script_chance(s, 85) ? FERRY_NDS_CARD_ROMCTRL_RELEASE_RESET : 0;
    script_write(s, cpu, 32, FERRY_NDS_CARD_ROMCTRL, control | BUSY);
}

static void wait_for_drq(script *s, uint32_t cpu) {
    script_until(s, cpu, 32, FERRY_NDS_CARD_ROMCTRL, DRQ, DRQ);
}

static void wait_for_end(script *s, uint32_t cpu) {
    script_until(s, cpu, 32, FERRY_NDS_CARD_ROMCTRL, 0, BUSY);
}

static void finish_read(script *s, uint32_t cpu, uint32_t control) {
    uint32_t length = control & FERRY_NDS_CARD_ROMCTRL_LENGTH;
    if (length == CARD_NO_DATA) {
        wait_for_end(s, cpu);
        return;
    }
    if (length == CARD_ONE_WORD || script_chance(s, 50)) {
        wait_for_drq(s, cpu);
        script_read(s, cpu, 32, FERRY_NDS_CARD_DATA);
    }
    if (length != CARD_ONE_WORD) {
        script_set(s, "dma", 2, cpu, FERRY_NDS_CARD_MAX_WORDS, 0);
    }
}

void card_move_run(script *s, uint32_t cpu, uint64_t command, uint32_t control) {
    card_move_start(s, cpu, command, control);
    finish_read(s, cpu, control);
}

/* Near a page end, the redirect, the DSi area, the end of the image, or a mirror of one of them. */
static uint32_t read_address(script *s) {
    uint32_t edge =
        SCRIPT_PICK(s, 0, 0x1000, 0x4000, 0x8000, 0x8200, 0x9000, script_setting(s, "image"),
                    script_word(s), 0x80000 * card_header_halfword(s, CARD_HEADER_DSI_START));
    uint32_t before = script_chance(s, 50) ? 0 : script_below(s, 9);
    if (script_setting_pattern(s, "image") == PATTERN_SPARSE && script_chance(s, 60)) {
        uint32_t landmarks = script_setting(s, "image") / SPARSE_STRIDE + 1;
        edge = SPARSE_STRIDE * script_below(s, landmarks) - SPARSE_REACH / 2 * script_below(s, 3);
    }
    return edge - before + (script_chance(s, 20) ? 0x20000U << script_below(s, 15) : 0);
}

static uint64_t clear_command(script *s) {
    uint32_t opcode = script_chance(s, 65)
                          ? 0xB7
                          : SCRIPT_PICK(s, 0xB8, 0xB8, 0x00, 0x90, 0x9F, script_below(s, 0x100));
    return (uint64_t)opcode << 56 | (uint64_t)read_address(s) << 24;
}

static uint32_t key2_bits(script *s) {
    return script_chance(s, 85) ? CARD_KEY2_ALL : script_word(s) & CARD_KEY2_ALL;
}

static void change_seeds(script *s, uint32_t cpu) {
    script_write(s, cpu, 32, FERRY_NDS_CARD_SEED0 + 4 * script_below(s, 3), script_word(s));
    script_write(s, cpu, 8, FERRY_NDS_CARD_ROMCTRL + 1, 0xE0);
}

/* Makes way for a new transfer. */
static void prepare(script *s, uint32_t cpu) {
    if (script_chance(s, 10)) {
        change_seeds(s, cpu);
    }
    if (script_chance(s, 60)) {
        script_write(s, cpu, 16, FERRY_NDS_CARD_AUXSPICNT, SCRIPT_PICK(s, 0xC000, 0xC000, 0x8000));
    }
    if (script_chance(s, 30)) {
        script_write(s, cpu, 8, FERRY_NDS_CARD_ROMCTRL + 3, 0);
    }
}

static void take_words(script *s, uint32_t cpu) {
    switch (script_below(s, 5)) {
    case 0:
        script_set(s, "dma", 2, cpu, SCRIPT_PICK(s, 0, 1, 2, 3, 125, 126, 127, 128, 129, 255), 0);
        break;
    case 1:
        script_read(s, cpu, 32, FERRY_NDS_CARD_DATA);
        script_repeat(s, SCRIPT_PICK(s, 2, 3, 8, 130), SCRIPT_PICK(s, 0, 10, 20, 32, 45, 700));
        break;
    case 2:
        script_wait_event(s, script_chance(s, 50));
        script_wait(s, SCRIPT_PICK(s, 0, 0, 19, 20, 31, 32, 600));
        break;
    case 3:
        wait_for_drq(s, cpu);
        script_read(s, cpu, SCRIPT_PICK(s, 8, 16), FERRY_NDS_CARD_DATA + 2 * script_below(s, 2));
        break;
    default:
        wait_for_drq(s, cpu);
        script_read(s, cpu, 32, FERRY_NDS_CARD_DATA);
        break;
    }
}

void card_move_take_words(script *s) {
    take_words(s, card_move_cpu(s));
}

void card_move_read(script *s) {
    uint32_t cpu = card_move_cpu(s);
    uint32_t length =
        script_chance(s, 92) ? SCRIPT_PICK(s, 0, 1, 1, 2, 2, 7, 7) : script_below(s, 8);
    uint32_t control = length << 24 | card_move_timing(s);
    control |= key2_bits(s);
    prepare(s, cpu);
    card_move_start(s, cpu, clear_command(s), control);
    for (uint32_t i = script_below(s, 4); i > 0; i--) {
        take_words(s, cpu);
    }
    if (script_chance(s, 25)) {
        card_move_disturb(s);
    }
    if (script_chance(s, 85)) {
        finish_read(s, cpu, control);
    }
}

/* More than 2^16 transfers of one word, or blocks of more than 2^16 words. */
void card_move_many_transfers(script *s) {
    uint32_t cpu = card_move_cpu(s);
    bool blocks = script_chance(s, 40);
    uint32_t control = (blocks ? CARD_ONE_PAGE : CARD_ONE_WORD) | key2_bits(s);
    script_write(s, cpu, 16, FERRY_NDS_CARD_AUXSPICNT, 0xC000);
    card_move_run(s, cpu, clear_command(s), control);
    script_block(s, blocks ? 260 : script_many(s));
    script_write(s, cpu, 32, FERRY_NDS_CARD_ROMCTRL,
                 control | BUSY | FERRY_NDS_CARD_ROMCTRL_RELEASE_RESET);
    if (blocks) {
        script_read(s, cpu, 32, FERRY_NDS_CARD_DATA);
        script_repeat(s, 256, 100);
        script_set(s, "dma", 2, cpu, FERRY_NDS_CARD_MAX_WORDS, 0);
    } else {
        script_read(s, cpu, 32, FERRY_NDS_CARD_DATA);
        script_repeat(s, 1, 100);
    }
    script_block(s, 1);
    card_move_read(s);
}

static void give_words(script *s, uint32_t cpu) {
    if (script_chance(s, 30)) {
        script_write(s, cpu, SCRIPT_PICK(s, 8, 16), FERRY_NDS_CARD_DATA + 2 * script_below(s, 2),
                     script_word(s) & 0xFF);
    }
    script_write(s, cpu, 32, FERRY_NDS_CARD_DATA, script_word(s));
    script_repeat(s, SCRIPT_PICK(s, 1, 2, 3, 127, 128, 129, 256), SCRIPT_PICK(s, 7, 20, 32, 600));
    script_wait_event(s, script_chance(s, 50));
    script_read(s, cpu, 32, FERRY_NDS_CARD_DATA);
}

void card_move_give_words(script *s) {
    give_words(s, card_move_cpu(s));
}

void card_move_write(script *s) {
    uint32_t cpu = card_move_cpu(s);
    uint32_t control = SCRIPT_PICK(s, 0, 1, 2, 7, 7) << 24 | FERRY_NDS_CARD_ROMCTRL_WRITE;
    control |= card_move_timing(s);
    control |= key2_bits(s);
    prepare(s, cpu);
    card_move_start(s, cpu, clear_command(s), control);
    give_words(s, cpu);
    if (script_chance(s, 25)) {
        card_move_disturb(s);
    }
    if (script_chance(s, 60)) {
        give_words(s, cpu);
        wait_for_end(s, cpu);
    }
}

/* What can happen in the middle of a transfer or of an SPI command. */
void card_move_disturb(script *s) {
    uint32_t cpu = card_move_cpu(s);
    switch (script_below(s, 9)) {
    case 0:
        script_set(s, "owner", 1, FERRY_NDS_ARM7, 0, 0);
        script_set(s, "owner", 1, script_chance(s, 25), 0, 0);
        break;
    case 1:
        script_set(s, "inserted", 1, 0, 0, 0);
        script_set(s, "inserted", 1, script_chance(s, 85), 0, 0);
        break;
    case 2: script_reset(s); break;
    case 3: script_write(s, cpu, 8, FERRY_NDS_CARD_ROMCTRL + 3, script_below(s, 0x100)); break;
    case 4: change_seeds(s, cpu); break;
    case 5:
        script_write(s, cpu, 16, FERRY_NDS_CARD_AUXSPICNT,
                     SCRIPT_PICK(s, 0x0040, 0x2040, 0x8000, 0xA003, 0xC000));
        break;
    default: script_reload(s); break;
    }
}
