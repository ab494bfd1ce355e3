#include "fuzz/devices/nds_card/oracle/rom_card.h"

#include "fuzz/devices/nds_card/oracle/bytes.h"

#include <string.h>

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

/* KEY1 */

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

/* Commands */

/* The reply to a command that software pads with zeros from byte `used` on. */
static card_reply padded(card_reply reply, const uint8_t *command, uint32_t used) {
    if (big_endian(command + used, COMMAND_BYTES - used) != 0) {
        reply.why = card_rarer(reply.why, CARD_43B);
    }
    return reply;
}

static card_reply raw_command(rom_card *card, const uint8_t *command) {
    const uint32_t address = (uint32_t)big_endian(command + 1, 4);
    switch (command[0]) {
    case 0x00:
        return padded((card_reply){REPLY_IMAGE, address % PAGE_BYTES, address ? CARD_45 : CARD_44},
                      command, 5);
    case 0x3C:
        oracle_cite(card->notes, CARD_43);
        card->session.change = CHANGE_TO_KEY1_MODE;
        return (card_reply){REPLY_ONES, 0, CARD_44};
    case 0x90: return padded((card_reply){REPLY_CHIP_ID, 0, CARD_53}, command, 1);
    case 0x9F: return padded((card_reply){REPLY_ONES, 0, CARD_44}, command, 1);
    default: return (card_reply){REPLY_ONES, 0, CARD_45};
    }
}

/* CARD-37 */
static uint64_t seed_from(const rom_card *card, uint64_t command) {
    static const uint8_t low_bytes[] = {0xE8, 0x4D, 0x5A, 0xB1, 0x17, 0x8F, 0x99, 0xD5};
    const uint64_t r = (command >> 20) & 0xFFFFFF;
    return (r << 15) + 0x6000 + low_bytes[image_byte(card, HEADER_SEED_INDEX) & 7];
}

/* CARD-46. `piece` is where command 2 starts in its block. */
static card_reply obey_key1_command(rom_card *card, uint64_t command, uint32_t piece) {
    card_session *session = &card->session;
    const uint32_t block = (uint32_t)(command >> 44) & 0xFFFF;
    switch (command >> 60) {
    case 0x1: return (card_reply){REPLY_CHIP_ID, 0, CARD_46};
    case 0x2:
        if (block < 4 || block > 7) {
            return (card_reply){REPLY_ZEROS, 0, CARD_46B};
        }
        return (card_reply){REPLY_SECURE_BLOCK, block * PAGE_BYTES + piece * PIECE_BYTES, CARD_46};
    case 0x4:
        session->change = CHANGE_SEED;
        session->next_seed = seed_from(card, command);
        break;
    case 0x6: session->change = CHANGE_TO_CLEAR_BYTES; break;
    case 0xA: session->change = CHANGE_TO_MAIN_MODE; break;
    default: break;
    }
    return (card_reply){REPLY_ZEROS, 0, CARD_46};
}

static card_reply key1_command(rom_card *card, const uint8_t *bytes, uint32_t dummy_clocks) {
    card_session *session = &card->session;
    if (card->key1_table == NULL) {
        session->mode_why = CARD_40B;
        return (card_reply){REPLY_ZEROS, 0, CARD_40B};
    }
    const uint64_t sent = big_endian(bytes, COMMAND_BYTES);
    session->sendings = sent == session->last_key1_command ? session->sendings + 1 : 1;
    session->last_key1_command = sent;

    const bool wants_repeats = chip_id(card) >> 31;
    if (wants_repeats) {
        card_keep(&session->mode_why, CARD_48);
        if (session->sendings == 1) {
            return (card_reply){REPLY_ZEROS, 0, CARD_48B};
        }
    } else {
        oracle_cite(card->notes, CARD_47);
        if (session->scrambling && dummy_clocks < USUAL_DUMMY_CLOCKS) {
            session->key2_why = CARD_47B; /* a console's link would be broken from here on */
        }
    }
    oracle_cite(card->notes, CARD_41);
    return obey_key1_command(card, key1_decipher(cipher_at(card, 2), sent),
                             wants_repeats ? (session->sendings - 2) % 8 : 0);
}

/* CARD-49, CARD-50 */
static card_reply read_data(const rom_card *card, uint32_t asked) {
    const uint32_t address = asked % card_size(card);
    if (address >= SECURE_END) {
        return (card_reply){REPLY_IMAGE, address, address == asked ? CARD_49 : CARD_50};
    }
    if (is_homebrew(card)) {
        return (card_reply){REPLY_IMAGE, address, CARD_50B};
    }
    return (card_reply){REPLY_IMAGE, SECURE_END + (address & 0x1FF), CARD_50};
}

static card_reply main_command(rom_card *card, const uint8_t *command) {
    switch (command[0]) {
    case 0xB7: return padded(read_data(card, (uint32_t)big_endian(command + 1, 4)), command, 5);
    case 0xB8: return padded((card_reply){REPLY_CHIP_ID, 0, CARD_53}, command, 1);
    default: return (card_reply){REPLY_ZEROS, 0, CARD_52};
    }
}

/* CARD-37 */
static void start_scrambling(rom_card *card, uint64_t seed0) {
    if (card->has_key2) {
        oracle_cite(card->notes, CARD_37);
    }
    card->session.scrambling = card->has_key2;
    card->session.key2 = key2_seeded(seed0, 0x5C879B9B05);
    card->session.key2_why = CARD_37;
}

static void enter_mode(card_session *session, card_mode mode) {
    session->mode = mode;
    session->mode_why = card_given(CARD_43, session->mode_why);
}

static void make_change(rom_card *card) {
    card_session *session = &card->session;
    switch (session->change) {
    case CHANGE_NOTHING: break;
    case CHANGE_TO_KEY1_MODE:
        enter_mode(session, MODE_KEY1);
        start_scrambling(card, 0x58C56DE0E8);
        break;
    case CHANGE_SEED: start_scrambling(card, session->next_seed); break;
    case CHANGE_TO_CLEAR_BYTES: session->scrambling = false; break;
    case CHANGE_TO_MAIN_MODE: enter_mode(session, MODE_MAIN); break;
    }
    session->change = CHANGE_NOTHING;
}

void rom_card_take_command(rom_card *card, const uint8_t wire[COMMAND_BYTES],
                           uint32_t dummy_clocks) {
    card_session *session = &card->session;
    make_change(card);

    uint8_t command[COMMAND_BYTES];
    memcpy(command, wire, sizeof(command));
    if (session->mode == MODE_MAIN && session->scrambling) {
        for (uint32_t i = 0; i < COMMAND_BYTES; i++) {
            command[i] ^= key2_next(&session->key2);
        }
    }
    switch (session->mode) {
    case MODE_RAW: session->reply = raw_command(card, command); break;
    case MODE_KEY1: session->reply = key1_command(card, command, dummy_clocks); break;
    case MODE_MAIN: session->reply = main_command(card, command); break;
    }
    oracle_use(card->notes, session->reply.why);
    session->reply.why = card_rarer(session->reply.why, session->mode_why);
}

/* Data */

static explained clear_byte(rom_card *card, card_reply reply) {
    if (reply.source == REPLY_ONES || reply.source == REPLY_ZEROS) {
        return (explained){reply.source == REPLY_ONES ? 0xFF : 0x00, reply.why};
    }
    if (reply.source == REPLY_CHIP_ID) {
        return (explained){byte_of(chip_id(card), reply.address % 4), reply.why};
    }
    const uint32_t why =
        reply.address < card->image_size ? reply.why : card_rarer(reply.why, CARD_49B);
    if (reply.source == REPLY_SECURE_BLOCK && needs_encrypting(card, reply.address)) {
        return (explained){encrypted_byte(card, reply.address), card_rarer(CARD_42, why)};
    }
    return (explained){image_byte(card, reply.address), why};
}

explained rom_card_send_byte(rom_card *card) {
    card_session *session = &card->session;
    card_reply *reply = &session->reply;
    explained byte = clear_byte(card, *reply);

    reply->address++;
    if (reply->address % PAGE_BYTES == 0) {
        reply->address -= PAGE_BYTES;
        if (session->mode == MODE_MAIN && reply->source == REPLY_IMAGE) {
            oracle_use(card->notes, CARD_51);
            card_keep(&reply->why, CARD_51);
        }
    }
    if (session->scrambling) {
        const uint32_t rule = session->change == CHANGE_NOTHING ? session->key2_why : CARD_43B;
        byte = (explained){byte.value ^ key2_next(&session->key2), card_rarer(rule, byte.why)};
    }
    return byte;
}

void rom_card_clock(rom_card *card, uint32_t clocks) {
    if (card->session.scrambling) {
        key2_skip(&card->session.key2, clocks);
    }
}

void rom_card_note_cut_short(rom_card *card) {
    card->session.key2_why = CARD_38C;
    if (card->session.change != CHANGE_NOTHING) {
        card->session.mode_why = CARD_43B;
    }
}

void rom_card_restart(rom_card *card, card_mode mode, uint32_t why) {
    card->session = (card_session){.mode = mode, .mode_why = why};
}
