#include "fuzz/devices/nds_card/oracle/rom_card.h"

#include "fuzz/devices/nds_card/oracle/bytes.h"

enum { HEADER_GAME_CODE = 0x0C, HEADER_SEED_INDEX = 0x13, HEADER_ARM9_CODE = 0x20 };
enum { PAGE_BYTES = 0x1000, PIECE_BYTES = 0x200, MEBIBYTE = 0x100000 };
enum { SECURE_START = 0x4000, ENCRYPTED_END = 0x4800, SECURE_END = 0x8000 };
enum { USUAL_DUMMY_CLOCKS = 0x910 };

/* The image */

static uint8_t image_byte(const rom_card *card, uint32_t address) {
    return address < card->image_size ? card->image[address] : 0xFF;
}

static uint64_t image_number(const rom_card *card, uint32_t address, uint32_t count) {
    uint8_t bytes[8];
    for (uint32_t i = 0; i < count; i++) {
        bytes[i] = image_byte(card, address + i);
    }
    return little_endian(bytes, count);
}

static uint32_t game_code(const rom_card *card) {
    return (uint32_t)image_number(card, HEADER_GAME_CODE, 4);
}

static uint32_t card_size(const rom_card *card) {
    uint32_t size = 0x20000;
    while (size < card->image_size) {
        size *= 2;
    }
    return size;
}

/* CARD-50b */
static bool is_homebrew(const rom_card *card) {
    const uint64_t arm9_code = image_number(card, HEADER_ARM9_CODE, 4);
    return game_code(card) == 0x23232323 || (arm9_code >= 0x200 && arm9_code <= 0x3FFF) ||
           card->image_size <= 0x8000;
}

/* CARD-53 */
static uint32_t chip_id(const rom_card *card) {
    if (card->given_chip_id != 0) {
        return card->given_chip_id;
    }
    const uint32_t mebibytes = card_size(card) / MEBIBYTE;
    switch (mebibytes) {
    case 0: return 0x00C2;
    case 256: return 0xFFC2;
    case 512: return 0xFEC2;
    default: return (mebibytes - 1) << 8 | 0xC2;
    }
}

/* KEY1 and KEY2 */

/* Keying is slow, so it waits until a trace needs it. */
static const key1_cipher *cipher_at(rom_card *card, uint32_t level) {
    key1_cipher *cipher = level == 2 ? &card->level2 : &card->level3;
    if (cipher->level != level) {
        oracle_cite(card->notes, CARD_40);
        key1_set_key(cipher, card->key1_table, game_code(card), level);
    }
    return cipher;
}

/* CARD-42 */
static bool needs_encrypting(const rom_card *card, uint32_t address) {
    return address < ENCRYPTED_END && image_number(card, SECURE_START, 8) == 0xE7FFDEFFE7FFDEFF;
}

static uint8_t encrypted_byte(rom_card *card, uint32_t address) {
    const uint32_t start = address - address % 8;
    uint64_t block = start == SECURE_START ? little_endian((const uint8_t *)"encryObj", 8)
                                           : image_number(card, start, 8);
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
    return (r << 15) + 0x6000 + low_bytes[image_byte(card, HEADER_SEED_INDEX) & 7];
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
        oracle_mark(card->notes, CARD_40B, STREAM | CARD_MODE, 0);
        return;
    }
    session->sendings = sent == session->last_key1_command ? session->sendings + 1 : 1;
    session->last_key1_command = sent;

    uint32_t piece = 0;
    if (chip_id(card) >> 31 == 0) {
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

static void read_data(rom_card *card, uint32_t asked) {
    uint32_t address = asked % card_size(card);
    if (address >= SECURE_END) {
        oracle_apply(card->notes, address == asked ? CARD_49 : CARD_50, STREAM, 0);
    } else if (is_homebrew(card)) {
        oracle_mark(card->notes, CARD_50B, STREAM, 0);
    } else {
        address = SECURE_END + (address & 0x1FF);
        oracle_apply(card->notes, CARD_50, STREAM, 0);
    }
    card->session.source = SEND_IMAGE;
    card->session.address = address;
}

static void main_command(rom_card *card, uint64_t command) {
    if (card->session.scrambling) {
        command = key2_scramble_command(&card->session.key2, command);
    }
    switch (command >> 56) {
    case 0xB7:
        read_data(card, (uint32_t)(command >> 24));
        ignore_after(card, command, 5);
        break;
    case 0xB8: send_chip_id(card, command); break;
    default: oracle_mark(card->notes, CARD_52, STREAM, 0); break;
    }
}

void rom_card_take_command(rom_card *card, uint64_t command, uint32_t dummy_clocks) {
    make_change(card);
    card->session.source = SEND_ZEROS;
    card->session.address = 0;
    switch (card->session.mode) {
    case MODE_RAW: raw_command(card, command); break;
    case MODE_KEY1: key1_command(card, command, dummy_clocks); break;
    case MODE_MAIN: main_command(card, command); break;
    }
    oracle_use(card->notes, oracle_rule_behind(card->notes, STREAM));
    if (card->session.source == SEND_SECURE && needs_encrypting(card, card->session.address)) {
        oracle_apply(card->notes, CARD_42, STREAM, 0);
    }
}

/* Data */

static uint8_t byte_at(rom_card *card, card_source source, uint32_t address) {
    switch (source) {
    case SEND_FF: return 0xFF;
    case SEND_ZEROS: return 0x00;
    case SEND_CHIP_ID: return byte_of(chip_id(card), address % 4);
    default: break;
    }
    if (address >= card->image_size) {
        oracle_mark(card->notes, CARD_49B, STREAM, 0);
    }
    if (source == SEND_SECURE && needs_encrypting(card, address)) {
        return encrypted_byte(card, address);
    }
    return image_byte(card, address);
}

uint32_t rom_card_send_word(rom_card *card) {
    card_session *session = &card->session;
    uint32_t word = 0;
    for (uint32_t i = 0; i < 4; i++) {
        word |= (uint32_t)byte_at(card, session->source, session->address++) << (8 * i);
        if (session->address % PAGE_BYTES == 0) {
            session->address -= PAGE_BYTES;
            if (session->mode == MODE_MAIN && session->source == SEND_IMAGE) {
                oracle_use(card->notes, CARD_51);
                oracle_mark(card->notes, CARD_51, STREAM, STREAM);
            }
        }
    }
    if (session->scrambling) {
        word = key2_scramble_word(&session->key2, word);
        const bool changing = session->change != CHANGE_NOTHING;
        oracle_mark(card->notes, changing ? CARD_43B : CARD_37, STREAM, STREAM | CARD_KEY2);
    }
    return word;
}
