#include "fuzz/devices/nds_card/rom/options.h"

#include "ferry/nds_card.h"
#include "fuzz/devices/nds_card/rom/actions.h"
#include "fuzz/devices/nds_card/rom/card_map.h"

enum { SMALLEST_CARD = 0x20000, HEADER_ARM9 = 0x20, RETAIL_ARM9 = 0x4000 };

/* Any other word in the header may change the card's kind or size. */
static bool has_plain_header(const trace_setting *image) {
    pattern_patch patch = image->patch;
    return patch.count == 0 || patch.offset >= CARD_BLOCK ||
           (patch.offset == HEADER_ARM9 && patch.count == 1 && patch.word == RETAIL_ARM9);
}

const char *options_refusal(const trace_case *options) {
    const trace_setting *settings = options->settings;
    if (settings[OPTION_BOOT].number != FERRY_NDS_CARD_BOOT_DIRECT) {
        return "a guest starts too late for a cold boot";
    }
    if (!settings[OPTION_IMAGE].path && settings[OPTION_IMAGE].number == 0) {
        return "the ROM is its own card, so the slot is not empty";
    }
    if (settings[OPTION_SAVE].number >= CHIP_COUNT || !has_plain_header(&settings[OPTION_IMAGE]) ||
        settings[OPTION_KIND].number > FERRY_NDS_CARD_KIND_PLAIN ||
        settings[OPTION_DSI].number == FERRY_NDS_CARD_ON ||
        settings[OPTION_REDIRECT].number == FERRY_NDS_CARD_OFF ||
        settings[OPTION_CHIP_ID].number != 0) {
        return "it needs another kind of card than the ROM is";
    }
    return NULL;
}

/* CARD-50 */
static uint32_t page_read(const uint8_t command[8], uint32_t card_size) {
    uint32_t address = (uint32_t)command[1] << 24 | (uint32_t)command[2] << 16 |
                       (uint32_t)command[3] << 8 | command[4];
    address %= card_size;
    return address < CARD_DATA ? CARD_DATA : address - address % CARD_PAGE;
}

bool command_reads_pattern(const uint8_t command[8]) {
    return command[0] == COMMAND_READ && card_has_pattern_at(page_read(command, CARD_SIZE));
}

const char *options_answer_differs(const trace_case *options, const uint8_t command[8]) {
    const trace_setting *image = &options->settings[OPTION_IMAGE];
    uint32_t size = SMALLEST_CARD;
    while (size < image->number) {
        size *= 2;
    }
    if (command[0] == COMMAND_READ && !command_reads_pattern(command)) {
        return "it reads where the ROM keeps its programs";
    }
    if (image->path || image->pattern == PATTERN_SCRAMBLED) {
        return "it needs other data than the addresses pattern";
    }
    if (command[0] == COMMAND_ID && size > CARD_SIZE) {
        return "it needs a card of another size than 1 MiB";
    }
    if (command[0] != COMMAND_READ) {
        return NULL;
    }
    uint32_t page = page_read(command, size);
    if (page != page_read(command, CARD_SIZE) || page + CARD_PAGE > image->number) {
        return "it needs a card of another size than 1 MiB";
    }
    pattern_patch patch = image->patch;
    bool is_patched = patch.count != 0 && patch.offset < page + CARD_PAGE &&
                      patch.offset + 4 * patch.count > page;
    return is_patched ? "it needs other data than the addresses pattern" : NULL;
}
