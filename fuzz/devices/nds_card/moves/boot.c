/* Moves for nds-card's boot: what the BIOS sends to take a card from raw mode through KEY1 mode to
 * main mode. */
#include "fuzz/devices/nds_card/moves/moves.h"

#define HEADER_SEED_SELECT 0x13U

enum { CHIP_ID = 0x1, SECURE_BLOCK = 0x2, RESEED = 0x4, STOP_KEY2 = 0x6, ENTER_MAIN = 0xA };

static void load_seeds(script *s, uint32_t cpu, uint64_t seed0) {
    script_write(s, cpu, 32, FERRY_NDS_CARD_SEED0, (uint32_t)seed0);
    script_write(s, cpu, 32, FERRY_NDS_CARD_SEED1, 0x879B9B05);
    script_write(s, cpu, 32, FERRY_NDS_CARD_SEED0_HIGH, 0x5C0000 | (uint32_t)(seed0 >> 32));
    script_write(s, cpu, 32, FERRY_NDS_CARD_ROMCTRL,
                 FERRY_NDS_CARD_ROMCTRL_LOAD_SEEDS | CARD_KEY2_DATA);
}

/* Sends it as the chip ID's protocol asks (CARD-47, CARD-48), and follows a reseed. */
static void send_key1(script *s, uint32_t cpu, uint32_t kind, uint32_t key2) {
    static const uint8_t seed_bytes[] = {0xE8, 0x4D, 0x5A, 0xB1, 0x17, 0x8F, 0x99, 0xD5};

    bool repeats = script_setting(s, "chip-id") >> 31;
    uint64_t block = SCRIPT_PICK(s, 4, 4, 4, 5, 7, 3, 8, script_word(s) & 0xFFFF);
    uint64_t nonce = script_word(s) & 0xFFFFFF;
    uint64_t clear = (uint64_t)kind << 60 | block << 44 | nonce << 20 | script_below(s, 0x100000);
    uint64_t command = card_encrypt_command(s, clear);
    uint32_t control = card_move_timing(s) | key2;
    uint32_t length = script_chance(s, 70) && kind != CHIP_ID ? CARD_NO_DATA : CARD_ONE_WORD;
    uint32_t times = 1;
    if (kind == SECURE_BLOCK) {
        length = repeats || script_chance(s, 50) ? CARD_ONE_BLOCK : CARD_ONE_PAGE;
        times = repeats ? SCRIPT_PICK(s, 1, 2, 5, 9) : 1;
    }
    if (repeats) {
        card_move_run(s, cpu, command, control | (script_chance(s, 80) ? 0 : CARD_ONE_WORD));
    }
    for (; times > 0; times--) {
        card_move_run(s, cpu, command, control | length);
    }
    if (kind == RESEED) {
        uint8_t select = script_data_byte(s, "image", HEADER_SEED_SELECT);
        load_seeds(s, cpu, (nonce << 15) + 0x6000 + seed_bytes[select % 8]);
    }
}

void card_move_key1_command(script *s) {
    uint32_t kind =
        SCRIPT_PICK(s, CHIP_ID, SECURE_BLOCK, RESEED, STOP_KEY2, ENTER_MAIN, script_below(s, 16));
    send_key1(s, card_move_cpu(s), kind, script_chance(s, 75) ? CARD_KEY2_DATA : 0);
}

void card_move_boot(script *s) {
    uint32_t cpu = card_move_cpu(s);
    uint32_t key2 = CARD_KEY2_DATA;
    script_set(s, "owner", 1, cpu, 0, 0);
    script_write(s, cpu, 16, FERRY_NDS_CARD_AUXSPICNT, 0xC000);
    if (script_chance(s, 50)) {
        uint64_t opcode = SCRIPT_PICK(s, 0x9F, 0x90, 0x00, 0x00, 0xB7, 0x3D);
        uint64_t address = SCRIPT_PICK(s, 0, 0, 0xFFE, script_word(s));
        card_move_run(s, cpu, opcode << 56 | address << 24,
                      SCRIPT_PICK(s, CARD_ONE_WORD, CARD_ONE_BLOCK));
    }
    card_move_run(s, cpu, UINT64_C(0x3C) << 56,
                  FERRY_NDS_CARD_ROMCTRL_RELEASE_RESET |
                      (script_chance(s, 80) ? 0 : CARD_ONE_WORD));
    if (script_chance(s, 80)) {
        send_key1(s, cpu, RESEED, 0);
    } else {
        load_seeds(s, cpu, UINT64_C(0x58C56DE0E8));
    }
    if (script_chance(s, 15)) {
        send_key1(s, cpu, STOP_KEY2, key2);
        key2 = 0;
    }
    for (uint32_t i = script_below(s, 3); i > 0; i--) {
        send_key1(s, cpu, SCRIPT_PICK(s, CHIP_ID, SECURE_BLOCK, SECURE_BLOCK), key2);
    }
    if (script_chance(s, 80)) {
        send_key1(s, cpu, ENTER_MAIN, key2);
        card_move_run(s, cpu, UINT64_C(0xB8) << 56, CARD_ONE_WORD | (key2 ? CARD_KEY2_ALL : 0));
    }
}

void card_move_restart_and_boot(script *s) {
    script_reset(s);
    script_set(s, "inserted", 1, 0, 0, 0);
    script_set(s, "inserted", 1, 1, 0, 0);
    card_move_boot(s);
}
