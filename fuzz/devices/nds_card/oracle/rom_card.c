#include "fuzz/devices/nds_card/oracle/rom_card.h"

#include "fuzz/devices/nds_card/oracle/nand.h"

enum { PAGE_BYTES = 0x1000, PIECE_BYTES = 0x200 };
enum { SECURE_START = 0x4000, ENCRYPTED_END = 0x4800, SECURE_END = 0x8000 };
enum { USUAL_DUMMY_CLOCKS = 0x910 };

void rom_card_restart(rom_card *card, card_mode mode) {
    nand_interrupt_store(card);
    card->session = (card_session){.mode = mode};
    oracle_mark(card->notes, CARD_74, CARD_IN_STEP | NAND_WRITABLE | NAND_BUFFER, 0);
}

/* CARD-45, CARD-48 */
static bool has_id_bit_31(const rom_card *card) {
    return card->kind.chip_id >> 31;
}

/* KEY1 and KEY2 */

/* Keying is slow, so it waits until a trace needs it. */
static const key1_cipher *cipher_at(rom_card *card, uint32_t level) {
    key1_cipher *cipher = level == 2 ? &card->level2 : &card->level3;
    if (cipher->level != level) {
        oracle_cite(card->notes, CARD_40);
        const uint32_t game_code = (uint32_t)image_number(card->image, HEADER_GAME_CODE, 4);
        key1_set_key(cipher, card->key1_table, game_code, level);
    }
    return cipher;
}

/* CARD-42 */
static bool needs_encrypting(const rom_card *card, uint32_t address) {
    return address < ENCRYPTED_END &&
           image_number(card->image, SECURE_START, 8) == 0xE7FFDEFFE7FFDEFF;
}

static uint8_t encrypted_byte(rom_card *card, uint32_t address) {
    const uint32_t start = address - address % 8;
    uint64_t block = start == SECURE_START ? little_endian((const uint8_t *)"encryObj", 8)
                                           : image_number(card->image, start, 8);
    block = key1_encipher(cipher_at(card, 3), block);
    if (start == SECURE_START) {
        block = key1_encipher(cipher_at(card, 2), block);
    }
    return byte_of(block, address % 8);
}

/* CARD-37 */
static void start_scrambling(rom_card *card, uint64_t seed0) {
    if (card->has_key2) {
        card->session.scrambling = true;
        card->session.key2 = key2_seeded(seed0, 0x5C879B9B05);
        oracle_apply(card->notes, CARD_37, CARD_KEY2, 0);
    }
}

static uint64_t seed_from(const rom_card *card, uint64_t command) {
    static const uint8_t low_bytes[] = {0xE8, 0x4D, 0x5A, 0xB1, 0x17, 0x8F, 0x99, 0xD5};
    const uint64_t r = (command >> 20) & 0xFFFFFF;
    return (r << 15) + 0x6000 + low_bytes[image_byte(card->image, HEADER_SEED_INDEX) & 7];
}

/* Commands. Each gives zeros unless it names another source. */

/* CARD-43, CARD-43b */
static void make_change(rom_card *card) {
    card_session *session = &card->session;
    switch (session->change) {
    case CHANGE_NOTHING: return;
    case CHANGE_SEED: start_scrambling(card, session->next_seed); break;
    case CHANGE_TO_CLEAR_BYTES: session->scrambling = false; break;
    case CHANGE_TO_KEY1_MODE:
        session->mode = MODE_KEY1;
        start_scrambling(card, 0x58C56DE0E8);
        break;
    case CHANGE_TO_MAIN_MODE: session->mode = MODE_MAIN; break;
    case CHANGE_TO_DSI_MODE:
        oracle_mark(card->notes, card->kind.dsi ? ORACLE_OUTSIDE : CARD_69, CARD_MODE, 0);
        break;
    }
    session->change = CHANGE_NOTHING;
    oracle_mark(card->notes, CARD_43, CARD_MODE, oracle_doubts(card->notes, CARD_MODE));
}

/* CARD-43b: the bytes after the first `count` do not matter, though software sends zeros. */
static void ignore_after(rom_card *card, uint64_t command, uint32_t count) {
    if (command << (8 * count) != 0) {
        oracle_mark(card->notes, CARD_43B, STREAM, 0);
    }
}

static void send_chip_id(rom_card *card, uint64_t command) {
    card->session.source = SEND_CHIP_ID;
    oracle_mark(card->notes, CARD_53, STREAM, 0);
    ignore_after(card, command, 1);
}

static void raw_command(rom_card *card, uint64_t command) {
    card_session *session = &card->session;
    const uint32_t address = (uint32_t)(command >> 24);
    session->source = SEND_FF;
    oracle_mark(card->notes, CARD_44, STREAM, 0);
    switch (command >> 56) {
    case 0x9F: ignore_after(card, command, 1); break;
    case 0x3C:
        session->change = CHANGE_TO_KEY1_MODE;
        oracle_cite(card->notes, CARD_43);
        break;
    case 0x00:
        session->source = SEND_IMAGE;
        session->address = address % PAGE_BYTES;
        ignore_after(card, command, 5);
        if (address != 0) {
            oracle_mark(card->notes, CARD_45, STREAM, 0);
        }
        break;
    case 0x90: send_chip_id(card, command); break;
    default: oracle_mark(card->notes, CARD_45, STREAM, 0); break;
    }
    if (command >> 56 == 0x3D && (card->kind.dsi || card->kind.guessed_not_dsi)) {
        session->change = CHANGE_TO_DSI_MODE;
    }
}

/* `piece` is where command 2 starts in its block. */
static void obey_key1_command(rom_card *card, uint64_t command, uint32_t piece) {
    card_session *session = &card->session;
    const uint32_t block = (uint32_t)(command >> 44) & 0xFFFF;
    oracle_mark(card->notes, CARD_46, STREAM, 0);
    switch (command >> 60) {
    case 0x1: session->source = SEND_CHIP_ID; break;
    case 0x2:
        if (block >= 4 && block <= 7) {
            session->source = SEND_SECURE;
            session->address = block * PAGE_BYTES + piece * PIECE_BYTES;
        } else {
            oracle_mark(card->notes, CARD_46B, STREAM, 0);
        }
        break;
    case 0x4:
        session->change = CHANGE_SEED;
        session->next_seed = seed_from(card, command);
        break;
    case 0x6: session->change = CHANGE_TO_CLEAR_BYTES; break;
    case 0xA: session->change = CHANGE_TO_MAIN_MODE; break;
    default: break;
    }
}

static void key1_command(rom_card *card, uint64_t sent, uint32_t dummy_clocks) {
    card_session *session = &card->session;
    if (card->key1_table == NULL) {
        oracle_mark(card->notes, CARD_40B, STREAM | CARD_MODE, CARD_MODE);
        return;
    }
    session->sendings = sent == session->last_key1_command ? session->sendings + 1 : 1;
    session->last_key1_command = sent;

    /* Another device may derive bit 31, which chooses between CARD-47 and CARD-48. */
    oracle_use_if(card->notes, CARD_53C, card->kind.id_doubts_of_flags >> 31);
    uint32_t piece = 0;
    if (!has_id_bit_31(card)) {
        oracle_cite(card->notes, CARD_47);
        if (dummy_clocks < USUAL_DUMMY_CLOCKS) {
            oracle_mark(card->notes, CARD_47B, CARD_KEY2, 0);
        }
    } else {
        oracle_keep(card->notes, CARD_48, CARD_MODE, 0);
        if (session->sendings == 1) {
            oracle_mark(card->notes, CARD_48B, STREAM, 0);
            return;
        }
        piece = (session->sendings - 2) % 8;
    }
    oracle_cite(card->notes, CARD_41);
    obey_key1_command(card, key1_decipher(cipher_at(card, 2), sent), piece);
}

static uint32_t redirected(uint32_t address) {
    return SECURE_END + (address & 0x1FF);
}

/* CARD-50, CARD-70: where B7 reads from, on a card of that size. */
static uint32_t place(const card_kind *kind, uint32_t asked, uint32_t size) {
    const uint32_t address = asked % size;
    const bool hidden = address < SECURE_END || (kind->dsi && address >= kind->dsi_area);
    return hidden && !kind->homebrew ? redirected(address) : address;
}

/* CARD-69: another device may keep a DSi area here, and start it at 0 if the header says so. */
static bool may_be_redirected(const card_kind *kind, uint32_t reduced, uint32_t placed) {
    return kind->guessed_not_dsi && reduced >= kind->dsi_area && placed != redirected(reduced);
}

static void read_rom(rom_card *card, uint32_t asked) {
    const card_kind *kind = &card->kind;
    const uint32_t reduced = asked % kind->size;
    const bool in_dsi_area = kind->dsi && reduced >= kind->dsi_area;
    card->session.source = SEND_IMAGE;
    card->session.address = place(kind, asked, kind->size);

    if (may_be_redirected(kind, reduced, card->session.address)) {
        oracle_mark(card->notes, CARD_69, STREAM, 0);
    } else if (reduced >= SECURE_END && !in_dsi_area) {
        oracle_apply(card->notes, reduced == asked ? CARD_49 : CARD_50, STREAM, 0);
    } else if (kind->homebrew || kind->looks_homebrew) {
        oracle_mark(card->notes, CARD_50B, STREAM, 0);
    } else {
        oracle_apply(card->notes, in_dsi_area ? CARD_70 : CARD_50, STREAM, 0);
    }
    if (kind->nand) {
        nand_hide_save_area(card);
    }
    if (card->session.address != place(kind, asked, kind->size_by_length)) {
        oracle_mark(card->notes, CARD_53B, STREAM, 0);
    }
}

static void read_data(rom_card *card, const bus_command *command) {
    const uint32_t address = address_of(command);
    if (card->session.nand.open) {
        nand_read_window(card, address);
    } else {
        read_rom(card, address);
    }
    ignore_after(card, command->bits, 5);
    if (card->kind.sandisk && (address % PIECE_BYTES != 0 || command->bytes > PIECE_BYTES)) {
        oracle_mark(card->notes, ORACLE_OUTSIDE, STREAM, 0);
    }
}

/* CARD-52. Another device's card may be silent from here on, which CARD-79 says of a NAND card. */
static void unknown_command(rom_card *card) {
    oracle_use(card->notes, CARD_52);
    if (card->kind.nand) {
        oracle_mark(card->notes, CARD_52, STREAM, 0);
    } else if (card->kind.homebrew) {
        oracle_mark(card->notes, ORACLE_OUTSIDE, STREAM, 0);
    } else {
        oracle_mark(card->notes, CARD_52, STREAM | CARD_IN_STEP, 0);
    }
}

static void main_command(rom_card *card, bus_command command) {
    const card_kind *kind = &card->kind;
    if (card->session.scrambling) {
        command.bits = key2_scramble_command(&card->session.key2, command.bits);
    }
    if (kind->nand) {
        nand_check_command(card, &command);
    }
    if (opcode_of(&command) == OP_READ_DATA) {
        read_data(card, &command);
    } else if (opcode_of(&command) == OP_CHIP_ID) {
        send_chip_id(card, command.bits);
    } else if (!kind->nand || !nand_obey(card, &command)) {
        unknown_command(card);
    }
    inherit_doubts(card->notes, STREAM, CARD_IN_STEP);
}

/* CARD-47b: another device's card may miss a dummy clock, or spend data on a surplus one. */
static bool has_unusual_gap(const rom_card *card, const bus_command *command) {
    const bool wants_gap = card->session.mode == MODE_KEY1 && !has_id_bit_31(card);
    const uint32_t usual = wants_gap ? USUAL_DUMMY_CLOCKS : 0;
    const bool reads = command->bytes > 0 && !command->writing;
    return command->dummy_clocks < usual || (command->dummy_clocks > usual && reads);
}

/* CARD-43b: another device's card may scramble from the end of command 3C. */
static bool clocks_before_scrambling(const rom_card *card, const bus_command *command) {
    return card->has_key2 && card->session.change == CHANGE_TO_KEY1_MODE &&
           (command->bytes > 0 || command->dummy_clocks > 0);
}

void rom_card_take_command(rom_card *card, bus_command command) {
    make_change(card);
    card->session.source = SEND_ZEROS;
    card->session.address = 0;
    card->session.wraps = false;
    switch (card->session.mode) {
    case MODE_RAW: raw_command(card, command.bits); break;
    case MODE_KEY1: key1_command(card, command.bits, command.dummy_clocks); break;
    case MODE_MAIN: main_command(card, command); break;
    }
    oracle_use_if(card->notes, CARD_47B, has_unusual_gap(card, &command));
    oracle_use_if(card->notes, CARD_43B, clocks_before_scrambling(card, &command));
    if (oracle_rule_behind(card->notes, STREAM) != ORACLE_OUTSIDE) {
        oracle_use(card->notes, oracle_rule_behind(card->notes, STREAM));
    }
    if (card->session.source == SEND_SECURE && needs_encrypting(card, card->session.address)) {
        oracle_apply(card->notes, CARD_42, STREAM, 0);
    }
}

/* Data */

static card_byte chip_id_byte(const card_kind *kind, uint32_t index) {
    const uint8_t value = byte_of(kind->chip_id, index);
    if (byte_of(kind->id_doubts_of_size, index)) {
        return (card_byte){value, byte_of(kind->id_doubts_of_size, index), CARD_53B};
    }
    return (card_byte){value, byte_of(kind->id_doubts_of_flags, index), CARD_53C};
}

static uint8_t rom_byte(rom_card *card, uint32_t address) {
    if (card->session.mode == MODE_RAW && has_id_bit_31(card) && address >= PIECE_BYTES) {
        oracle_mark(card->notes, CARD_45, STREAM, 0);
    }
    /* A card that is sized by its image's length would not be past the end. */
    if (address >= card->image.size && oracle_rule_behind(card->notes, STREAM) != CARD_53B) {
        oracle_mark(card->notes, CARD_49B, STREAM, STREAM);
    }
    if (card->session.source == SEND_SECURE && needs_encrypting(card, address)) {
        return encrypted_byte(card, address);
    }
    return image_byte(card->image, address);
}

static card_byte byte_at(rom_card *card, uint32_t address) {
    switch (card->session.source) {
    case SEND_FF: return (card_byte){.value = 0xFF};
    case SEND_ZEROS: return (card_byte){.value = 0x00};
    case SEND_CHIP_ID: return chip_id_byte(&card->kind, address % 4);
    case SEND_NAND_SAVE:
    case SEND_NAND_REPLY: return nand_send_byte(card, address);
    default: return (card_byte){.value = rom_byte(card, address)};
    }
}

static void step_address(rom_card *card) {
    card_session *session = &card->session;
    session->address++;
    session->wraps = session->address % PAGE_BYTES == 0 && session->source != SEND_NAND_REPLY;
    if (session->wraps) {
        session->address -= PAGE_BYTES;
    }
}

/* A wrap counts only once a byte comes from after it. */
static void note_wrap(rom_card *card) {
    const card_session *session = &card->session;
    if (session->source == SEND_NAND_SAVE) {
        oracle_mark(card->notes, CARD_75B, STREAM, STREAM);
    } else if (session->mode == MODE_MAIN && session->source == SEND_IMAGE) {
        oracle_use(card->notes, CARD_51);
        oracle_mark(card->notes, CARD_51, STREAM, STREAM);
    }
}

card_word rom_card_send_word(rom_card *card) {
    card_session *session = &card->session;
    card_word word = {0};
    for (uint32_t i = 0; i < 4; i++) {
        if (session->wraps) {
            note_wrap(card);
        }
        word.sent[i] = byte_at(card, session->address);
        word.value |= (uint32_t)word.sent[i].value << (8 * i);
        step_address(card);
    }
    if (session->scrambling) {
        word.value = key2_scramble_word(&session->key2, word.value);
        const bool changing = session->change != CHANGE_NOTHING;
        oracle_mark(card->notes, changing ? CARD_43B : CARD_37, STREAM, STREAM | CARD_KEY2);
    }
    return word;
}
