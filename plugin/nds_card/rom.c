#include "plugin/nds_card/rom.h"
#include "plugin/nds_card/bytes.h"
#include "plugin/nds_card/cipher.h"
#include "plugin/nds_card/nand.h"

enum {
    CARD_RAW_HEADER = 0x00,
    CARD_RAW_ENTER_KEY1 = 0x3C,
    CARD_RAW_CHIP_ID = 0x90,
    CARD_KEY1_CHIP_ID = 0x1,
    CARD_KEY1_SECURE_BLOCK = 0x2,
    CARD_KEY1_RESEED = 0x4,
    CARD_KEY1_STOP_KEY2 = 0x6,
    CARD_KEY1_ENTER_MAIN = 0xA,
    CARD_MAIN_CHIP_ID = 0xB8
};

#define CARD_ID_REPEATS 0x80000000U
#define CARD_PIECE 0x200U
#define CARD_PIECES (CARD_ROM_PAGE / CARD_PIECE)
#define CARD_NONCE_MASK 0xFFFFFFU
#define CARD_HEADER_SEED_SELECT 0x13U
#define CARD_FIRST_SEED0 UINT64_C(0x58C56DE0E8)
#define CARD_SEED1 UINT64_C(0x5C879B9B05)

static struct ferry_nds_card_rom *card_rom_of(void *context) {
    return &((ferry_nds_card *)context)->rom;
}

/* In the next three, the command's first byte is its top byte. CARD-44, CARD-45. */
static void card_rom_raw_command(struct ferry_nds_card_rom *rom, uint64_t command) {
    if (command >> 56 == CARD_RAW_HEADER) {
        card_rom_stream_from(&rom->state, (uint32_t)(command >> 24) % CARD_ROM_PAGE);
    } else if (command >> 56 == CARD_RAW_ENTER_KEY1) {
        rom->state.effect = CARD_RAW_ENTER_KEY1;
    }
    rom->state.word = command >> 56 == CARD_RAW_CHIP_ID ? card_rom_id(rom) : UINT32_MAX;
}

/* CARD-46 to CARD-48 */
static void card_rom_key1_command(struct ferry_nds_card_rom *rom, uint64_t encrypted) {
    struct ferry_nds_card_rom_state *state = &rom->state;
    uint32_t piece = 0;
    if (rom->chip_id & CARD_ID_REPEATS) {
        if (state->sendings == 0 || encrypted != state->previous) {
            state->previous = encrypted;
            state->sendings = 1;
            return;
        }
        piece = state->sendings - 1U;
        state->sendings = (uint8_t)(state->sendings % CARD_PIECES + 1);
    }
    uint64_t command = ferry_card_key1_decrypt(&rom->key1, encrypted);
    uint32_t address = (uint32_t)(command >> 44 & 0xFFFF) * CARD_ROM_PAGE;
    state->effect = (uint8_t)(command >> 60);
    state->nonce = (uint32_t)(command >> 20) & CARD_NONCE_MASK;
    if (state->effect == CARD_KEY1_CHIP_ID) {
        state->word = card_rom_id(rom);
    } else if (state->effect == CARD_KEY1_SECURE_BLOCK && address >= CARD_ROM_SECURE_START &&
               address < CARD_ROM_SECURE_END) {
        card_rom_stream_from(state, address + piece * CARD_PIECE);
    }
}

/* CARD-49, CARD-50, CARD-70, CARD-76 */
static void card_rom_read(struct ferry_nds_card_rom *rom, uint32_t address) {
    address &= rom->address_mask;
    if ((address < CARD_ROM_SECURE_END || address >= rom->dsi_start) && !rom->homebrew) {
        address = CARD_ROM_SECURE_END + address % CARD_PIECE;
    }
    if (address < rom->save_start) {
        card_rom_stream_from(&rom->state, address);
    } else {
        rom->state.word = UINT32_MAX;
    }
}

/* CARD-52 */
static void card_rom_main_command(ferry_nds_card *card, uint64_t command) {
    struct ferry_nds_card_rom *rom = &card->rom;
    if (rom->kind == FERRY_NDS_CARD_KIND_NAND && ferry_card_nand_command(card, command)) {
        return;
    }
    if (command >> 56 == CARD_MAIN_READ) {
        card_rom_read(rom, (uint32_t)(command >> 24));
    } else if (command >> 56 == CARD_MAIN_CHIP_ID) {
        rom->state.word = card_rom_id(rom);
    }
}

void ferry_card_rom_start(void *context, const uint8_t command[8]) {
    struct ferry_nds_card_rom *rom = card_rom_of(context);
    uint64_t wire = card_get64(command);
    if (rom->state.mode == CARD_ROM_MAIN) {
        if (rom->state.scrambling) {
            wire ^= ferry_card_key2_run(&rom->state.key2, 8); /* CARD-38 */
        }
        card_rom_main_command(context, card_swap64(wire));
    } else if (rom->state.mode == CARD_ROM_RAW) {
        card_rom_raw_command(rom, card_swap64(wire));
    } else if (rom->has_key1) { /* CARD-40b */
        card_rom_key1_command(rom, card_swap64(wire));
    }
}

static void card_rom_skip(struct ferry_nds_card_rom_state *state, uint32_t size) {
    state->address = card_rom_after(state->address, size);
}

static void card_rom_stream(struct ferry_nds_card_rom *rom, uint8_t *bytes, uint32_t size) {
    struct ferry_nds_card_rom_state *state = &rom->state;
    while (size > 0) {
        uint32_t secure_offset = state->address - CARD_ROM_SECURE_START;
        bool secure = state->mode == CARD_ROM_KEY1 && secure_offset < sizeof rom->secure_area;
        uint32_t run = secure ? (uint32_t)sizeof rom->secure_area - secure_offset
                              : CARD_ROM_PAGE - state->address % CARD_ROM_PAGE;
        run = run < size ? run : size;
        if (secure) {
            memcpy(bytes, rom->secure_area + secure_offset, run); /* CARD-42 */
        } else {
            ferry_card_image_copy(rom->image, rom->image_size, bytes, state->address, run);
        }
        card_rom_skip(state, run);
        bytes += run;
        size -= run;
    }
}

void ferry_card_rom_receive_many(void *context, uint8_t *bytes, uint32_t count) {
    struct ferry_nds_card_rom *rom = card_rom_of(context);
    if (rom->state.streaming) {
        card_rom_stream(rom, bytes, 4 * count);
    } else if (!ferry_card_nand_give(context, bytes, 4 * count)) {
        for (uint32_t i = 0; i < count; i++) {
            card_put32(bytes + 4 * i, rom->state.word);
        }
    }
}

static uint32_t card_rom_clear_word(void *context) {
    struct ferry_nds_card_rom *rom = card_rom_of(context);
    struct ferry_nds_card_rom_state *state = &rom->state;
    uint32_t address = state->address;
    if (state->streaming && state->mode == CARD_ROM_MAIN && address % 4 == 0 &&
        address + 4 <= rom->image_size) { /* nearly every word that a game reads */
        card_rom_skip(state, 4);
        return card_get32(rom->image + address);
    }
    uint8_t bytes[4];
    ferry_card_rom_receive_many(context, bytes, 1);
    return card_get32(bytes);
}

uint32_t ferry_card_rom_receive(void *context) {
    struct ferry_nds_card_rom_state *state = &card_rom_of(context)->state;
    uint32_t word = card_rom_clear_word(context);
    return state->scrambling ? word ^ card_key2_word(&state->key2) : word;
}

void ferry_card_rom_gap(void *context, uint32_t clocks) {
    struct ferry_nds_card_rom_state *state = &card_rom_of(context)->state;
    if (state->scrambling) {
        ferry_card_key2_run(&state->key2, clocks);
    }
}

void ferry_card_rom_transmit(void *context, uint32_t word) {
    ferry_card_nand_take(&((ferry_nds_card *)context)->nand, word);
    ferry_card_rom_gap(context, 4);
}

/* CARD-37, CARD-39 */
static void card_rom_seed(ferry_nds_card *card, uint64_t seed0) {
    ferry_card_key2_load(&card->rom.state.key2, seed0, CARD_SEED1);
    card->rom.state.scrambling = card->key2;
}

/* CARD-43b */
void ferry_card_rom_finish(void *context) {
    static const uint8_t seed_bytes[] = {0xE8, 0x4D, 0x5A, 0xB1, 0x17, 0x8F, 0x99, 0xD5};
    struct ferry_nds_card_rom *rom = card_rom_of(context);
    struct ferry_nds_card_rom_state *state = &rom->state;
    if (state->effect == CARD_RAW_ENTER_KEY1) {
        state->mode = CARD_ROM_KEY1;
        card_rom_seed(context, CARD_FIRST_SEED0);
    } else if (state->effect == CARD_KEY1_RESEED) {
        card_rom_seed(context, ((uint64_t)state->nonce << 15) + 0x6000 +
                                   seed_bytes[rom->image[CARD_HEADER_SEED_SELECT] % 8]);
    } else if (state->effect == CARD_KEY1_STOP_KEY2) {
        state->scrambling = false;
    } else if (state->effect == CARD_KEY1_ENTER_MAIN) {
        state->mode = CARD_ROM_MAIN;
    }
    state->effect = 0;
    state->streaming = false;
    state->word = 0;
    ((ferry_nds_card *)context)->nand.data = NAND_NO_DATA;
}

void ferry_card_rom_reset(void *context) {
    card_rom_of(context)->state = (struct ferry_nds_card_rom_state){.mode = CARD_ROM_RAW};
    ferry_card_nand_reset(&((ferry_nds_card *)context)->nand);
}

void ferry_card_rom_fields(state_codec *codec, struct ferry_nds_card_rom_state *state) {
    state_u8(codec, &state->mode, CARD_ROM_MAIN);
    state_bool(codec, &state->scrambling);
    ferry_card_key2_fields(codec, &state->key2);
    state_u8(codec, &state->sendings, CARD_PIECES);
    state_u64(codec, &state->previous, UINT64_MAX);
    state_u8(codec, &state->effect, CARD_RAW_ENTER_KEY1);
    if (state->effect == CARD_KEY1_RESEED) {
        state_bits32(codec, &state->nonce, CARD_NONCE_MASK);
    }
    state_bool(codec, &state->streaming);
    if (state->streaming) {
        state_bits32(codec, &state->address, CARD_ROM_MAX_SIZE - 1);
    } else {
        state_u32(codec, &state->word, UINT32_MAX);
    }
}
