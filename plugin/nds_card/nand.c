#include "plugin/nds_card/nand.h"
#include "plugin/nds_card/bytes.h"
#include "plugin/nds_card/rom.h"
#include "plugin/nds_card/save_chip.h"

enum {
    NAND_HEADER = 0x0B,
    NAND_FILL = 0x81,
    NAND_STORE = 0x82,
    NAND_EMPTY = 0x84,
    NAND_ENABLE_WRITES = 0x85,
    NAND_DISABLE_WRITES = 0x87,
    NAND_CLOSE = 0x8B,
    NAND_ID = 0x94,
    NAND_ONES = 0xB0,
    NAND_OPEN = 0xB2,
    NAND_READ = 0xB7,
    NAND_REVISION = 0xBB,
    NAND_STATUS = 0xD6
};

#define NAND_WINDOW 0x20000U
#define NAND_PAGE FERRY_NDS_CARD_PRIVATE_NAND_PAGE
#define NAND_READY 0x20202020U
#define NAND_WRITES_ENABLED 0x10101010U
#define NAND_SERIAL_OFFSET 0x18U
#define NAND_SERIAL_SIZE 0x10U

static uint32_t nand_save_size(const ferry_nds_card *card) {
    return chip_is_nand(card->chip.kind) ? card->chip.model->size : 0;
}

/* Far above any save's size for an address below the save area. */
static uint64_t nand_save_offset(const ferry_nds_card *card, uint32_t address) {
    return address - card->rom.save_start;
}

static bool nand_in_window(const struct ferry_nds_card_nand *nand, uint32_t address) {
    return nand->window != 0 && address - nand->window < NAND_WINDOW;
}

/* CARD-75 */
static void nand_read(ferry_nds_card *card, uint32_t address) {
    uint64_t offset = nand_save_offset(card, address);
    if (nand_in_window(&card->nand, address) && offset < nand_save_size(card)) {
        card->nand.data = NAND_GIVES_SAVE;
        card->nand.offset = (uint32_t)offset;
    } else {
        card->rom.state.word = UINT32_MAX; /* CARD-75b */
    }
}

/* CARD-77b */
static void nand_fill(struct ferry_nds_card_nand *nand, uint32_t address) {
    if (nand->writes_enabled && nand_in_window(nand, address)) {
        nand->data = NAND_TAKES_WORDS;
        nand->page = nand->filled == 0 ? address - address % NAND_PAGE : nand->page;
    }
}

void ferry_card_nand_take(struct ferry_nds_card_nand *nand, uint32_t word) {
    if (nand->data == NAND_TAKES_WORDS && nand->filled < NAND_PAGE) {
        card_put32(nand->buffer + nand->filled, word);
        nand->filled += 4;
    }
}

/* CARD-77, CARD-77c */
static void nand_store(ferry_nds_card *card) {
    struct ferry_nds_card_nand *nand = &card->nand;
    uint32_t locked = card->chip.kind == FERRY_NDS_CARD_SAVE_NAND_8M ? NAND_WINDOW : 0;
    uint64_t offset = nand_save_offset(card, nand->page);
    if (nand->writes_enabled && nand->filled == NAND_PAGE &&
        offset < nand_save_size(card) - locked) {
        for (uint32_t i = 0; i < NAND_PAGE; i++) {
            ferry_card_chip_store(&card->chip, (uint32_t)offset + i, nand->buffer[i]);
        }
    }
    nand->writes_enabled = false;
    nand->filled = 0;
}

static void nand_reply(struct ferry_nds_card_nand *nand, const uint8_t *start, size_t size) {
    memset(nand->reply, 0, sizeof nand->reply);
    memcpy(nand->reply, start, size);
    nand->data = NAND_GIVES_REPLY;
    nand->offset = 0;
}

/* CARD-78, CARD-78b */
static void nand_reply_with_id(ferry_nds_card *card) {
    static const uint8_t id[] = {0xEC, 0xF1, 0x00, 0x95, 0x40};
    uint8_t *serial = card->nand.reply + NAND_SERIAL_OFFSET;
    nand_reply(&card->nand, id, sizeof id);
    if (nand_save_size(card) != 0) {
        memcpy(serial, card->chip.memory + nand_save_size(card) - NAND_PAGE, NAND_SERIAL_SIZE);
    } else {
        memset(serial, 0xFF, NAND_SERIAL_SIZE);
    }
}

static void nand_move_window(struct ferry_nds_card_nand *nand, uint32_t window) {
    nand->window = window;
    nand->filled = 0;
}

bool ferry_card_nand_command(ferry_nds_card *card, uint64_t command) {
    static const uint8_t revision[] = {0x17, 0x04, 0x09, 0x20, 0x04};
    struct ferry_nds_card_nand *nand = &card->nand;
    uint32_t address = (uint32_t)(command >> 24);
    switch (command >> 56) {
    case NAND_READ:
        if (nand->window == 0) {
            return false;
        }
        nand_read(card, address);
        break;
    case NAND_OPEN:
        if (address >= card->rom.save_start) {
            nand_move_window(nand, address - address % NAND_WINDOW);
        }
        break;
    case NAND_CLOSE: nand_move_window(nand, 0); break;
    case NAND_ENABLE_WRITES:
        nand->writes_enabled |= nand->window != 0; /* CARD-74 */
        nand->filled = 0;
        break;
    case NAND_DISABLE_WRITES: nand->writes_enabled = false; break;
    case NAND_FILL: nand_fill(nand, address); break;
    case NAND_STORE: nand_store(card); break;
    case NAND_EMPTY: nand->filled = 0; break;
    case NAND_STATUS:
        card->rom.state.word = NAND_READY | (nand->writes_enabled ? NAND_WRITES_ENABLED : 0);
        break;
    case NAND_ID: nand_reply_with_id(card); break;
    case NAND_REVISION: nand_reply(nand, revision, sizeof revision); break;
    case NAND_ONES: card->rom.state.word = 0x01010101; break;
    case NAND_HEADER: card_rom_stream_from(&card->rom.state, 0); break;
    default: return false;
    }
    return true;
}

bool ferry_card_nand_give(ferry_nds_card *card, uint8_t *bytes, uint32_t size) {
    struct ferry_nds_card_nand *nand = &card->nand;
    if (nand->data == NAND_GIVES_SAVE) {
        for (uint32_t i = 0; i < size; i++) {
            bytes[i] = card->chip.memory[nand->offset];
            nand->offset = card_rom_after(nand->offset, 1); /* CARD-75b */
        }
    } else if (nand->data == NAND_GIVES_REPLY) {
        for (uint32_t i = 0; i < size; i++) {
            bytes[i] = nand->offset < sizeof nand->reply ? nand->reply[nand->offset++] : 0;
        }
    } else {
        return false;
    }
    return true;
}

/* CARD-74 */
void ferry_card_nand_reset(struct ferry_nds_card_nand *nand) {
    nand_move_window(nand, 0);
    nand->writes_enabled = false;
    nand->data = NAND_NO_DATA;
}

void ferry_card_nand_fields(state_codec *codec, const ferry_nds_card *card,
                            struct ferry_nds_card_nand *nand) {
    state_bits32(codec, &nand->window, ~(NAND_WINDOW - 1));
    state_bool(codec, &nand->writes_enabled);
    state_u8(codec, &nand->data, NAND_TAKES_WORDS);
    if (nand->data == NAND_GIVES_SAVE) {
        ferry_state_require(codec, nand_save_size(card) != 0,
                            "the saved state is damaged: it reads a NAND save that is not there");
        state_bits32(codec, &nand->offset, nand_save_size(card) - 1);
    } else if (nand->data == NAND_GIVES_REPLY) {
        state_u32(codec, &nand->offset, sizeof nand->reply);
        state_bytes(codec, nand->reply, sizeof nand->reply);
    }
    nand->filled = 4 * (uint32_t)ferry_state_number(codec, 2, nand->filled / 4, NAND_PAGE / 4);
    if (nand->filled != 0 || nand->data == NAND_TAKES_WORDS) {
        state_bits32(codec, &nand->page, ~(NAND_PAGE - 1));
    }
    state_bytes(codec, nand->buffer, nand->filled);
}
