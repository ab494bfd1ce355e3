/* The nds-card profile: which card is in the slot, and the list of moves. */
#include "fuzz/devices/nds_card/moves/moves.h"

static trace_pattern any_pattern(script *s) {
    return (trace_pattern)SCRIPT_PICK(s, PATTERN_ADDRESSES, PATTERN_SCRAMBLED);
}

/* Mostly just enough to reach past the secure area; sometimes trimmed to an odd length. */
static uint32_t image_size(script *s) {
    if (script_chance(s, 70)) {
        return SCRIPT_PICK(s, 0x9000, 0xA000, 0x20000);
    }
    uint32_t edge =
        SCRIPT_PICK(s, 0x202, 0x4008, 0x4400, 0x8000, 0x8100, 0x9000, 0x20000, 0x100000);
    return edge - 2 + script_below(s, 5);
}

/* Every size of card from 4 MiB to 512 MiB, sometimes trimmed. */
static uint32_t large_image_size(script *s) {
    uint32_t size = 0x400000U << script_below(s, 8);
    if (script_chance(s, 70)) {
        return size;
    }
    return size - SPARSE_STRIDE * script_below(s, size / 2 / SPARSE_STRIDE) -
           script_below(s, 0x1800);
}

/* An image has one patch, so a run of one word fills several fields: each halfword from 10 to 96 is
 * then the word's upper or lower half. */
static pattern_patch header_run(script *s) {
    uint32_t units = SCRIPT_PICK(s, 1, 2, 2, 3, 6, 0x390, 0x2002, 0xFFFF);
    uint32_t letters = SCRIPT_PICK(s, 0, 0, 'U', 'I' | 'P' << 8, 'I' | 'M' << 8, 0x0D, 0x0C);
    return (pattern_patch){.offset = 0x0C,
                           .word = units << 16 | letters,
                           .count = SCRIPT_PICK(s, 2, 0x22, 0x22, 0x23, 0x23, 0x6A)};
}

/* The words that the card looks at: a decrypted dump's mark, the game code, the seed selector, the
 * capacity, each CPU's code offset, and the starts of the DSi and save areas. */
static pattern_patch image_patch(script *s, bool cold) {
    switch (cold && script_chance(s, 40) ? 0 : script_below(s, 10)) {
    case 0:
        return (pattern_patch){
            .offset = 0x4000, .word = 0xE7FFDEFF, .count = SCRIPT_PICK(s, 1, 2, 2, 2)};
    case 1:
    case 3: /* "####", "IPKE", "IOKE", "UZPJ" */
        return (pattern_patch){.offset = 0x0C,
                               .word = SCRIPT_PICK(s, 0x23232323, 0x454B5049, 0x454B5049,
                                                   0x454B4F49, 0x4A505A55, script_word(s)),
                               .count = 1};
    case 4: return (pattern_patch){.offset = 0x14, .word = script_below(s, 0x0F), .count = 1};
    case 5:
        return (pattern_patch){.offset = SCRIPT_PICK(s, 0x90, 0x94),
                               .word = SCRIPT_PICK(s, 1, 2, 0x390, 0xFFFF) << 16,
                               .count = 1};
    case 6:
    case 7: return header_run(s);
    case 8:
        return (pattern_patch){
            .offset = 0x30, .word = SCRIPT_PICK(s, 0x1FF, 0x200, 0x7FFF, 0x8000), .count = 1};
    case 2:
        return (pattern_patch){.offset = 0x10, .word = script_below(s, 0x100) << 24, .count = 1};
    default:
        return (pattern_patch){
            .offset = 0x20, .word = SCRIPT_PICK(s, 0x1FF, 0x200, 0x3FFF, 0x4000), .count = 1};
    }
}

/* Mostly `auto`. */
static void maybe_overrule(script *s, const char *option, uint32_t choices) {
    if (script_chance(s, 15)) {
        script_option(s, option, 1 + script_below(s, choices - 1));
    }
}

static void begin(script *s) {
    bool cold = script_chance(s, 40);
    if (script_chance(s, 97)) {
        bool large = script_chance(s, 25);
        trace_pattern pattern = large ? PATTERN_SPARSE : any_pattern(s);
        script_data(s, "image", pattern, large ? large_image_size(s) : image_size(s));
        if (script_chance(s, 50)) {
            script_patch(s, "image", image_patch(s, cold));
        }
    }
    script_option(s, "save", script_below(s, FERRY_NDS_CARD_SAVE_NAND_16M + 1));
    if (!card_has_nand_save(s) || script_chance(s, 10)) {
        maybe_overrule(s, "kind", FERRY_NDS_CARD_KIND_NAND + 1);
    }
    maybe_overrule(s, "dsi", FERRY_NDS_CARD_ON + 1);
    maybe_overrule(s, "redirect", FERRY_NDS_CARD_ON + 1);
    script_option(s, "boot", cold);
    script_option(s, "key2", script_chance(s, 50));
    script_option(s, "ignore-wr", script_chance(s, 12) ? SCRIPT_PICK(s, 1, 2) : 0);
    script_option(s, "chip-id",
                  SCRIPT_PICK(s, 0, 0, 0, 0, 0, 0x80007FC2, 0x80007FC2, 0x80007FC2, 0x88007FEC,
                              0x00007F80, script_word(s)));
    if (script_chance(s, cold ? 90 : 10)) {
        script_data(s, "key1-table", PATTERN_SCRAMBLED,
                    script_chance(s, 85) ? CARD_TABLE_SIZE : CARD_BIOS_SIZE);
    }
    if (cold && script_chance(s, 85)) {
        card_move_boot(s);
    }
}

static const script_move moves[] = {
    card_move_read,
    card_move_read,
    card_move_write,
    card_move_take_words,
    card_move_give_words,
    card_move_disturb,
    card_move_key1_command,
    card_move_save_write,
    card_move_restart_and_boot,
    card_move_save_write,
    card_move_save_read,
    card_move_save_command,
    card_move_spi_byte,
    card_move_nand_write,
    card_move_nand_command,
    card_move_infrared_command,
};

static const script_move long_runs[] = {card_move_many_transfers, card_move_long_save_command,
                                        card_move_many_save_commands};

static const status_flag flags[] = {
    {.name = "ROMCTRL", .bit = 1U << 23, .rule = "CARD-19"},
    {.name = "ROMCTRL", .bit = 1U << 31, .not_yet = true, .ends_work = true, .rule = "CARD-19"},
    {.name = "arm9.drq", .bit = 1, .rule = "CARD-19"},
    {.name = "arm7.drq", .bit = 1, .rule = "CARD-19"},
    {.name = "AUXSPICNT", .bit = 1U << 7, .not_yet = true, .rule = "CARD-55"},
};

static const timing_profile timing = {
    .flags = flags,
    .flag_count = FERRY_COUNT(flags),
    .rules = "CARD-18 CARD-19 CARD-20 CARD-21 CARD-22 CARD-24 CARD-32 CARD-55 CARD-55b CARD-55c",
    .outputs = "dma.cycles",
    .leading_input = "dma",
    .lead_output = "dma.cycles",
};

static const uint8_t first_choice_counts[] = {0, 11, 2, 0, 2, 0, 2};

const fuzz_profile nds_card_profile = {.begin = begin,
                                       .moves = moves,
                                       .move_count = FERRY_COUNT(moves),
                                       .long_runs = long_runs,
                                       .long_run_count = FERRY_COUNT(long_runs),
                                       .timing = &timing,
                                       .service_rules = "CARD-67 CARD-68",
                                       .first_choice_counts = first_choice_counts,
                                       .first_option_count = FERRY_COUNT(first_choice_counts)};
