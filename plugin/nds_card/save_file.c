/* Save files as players have them: raw, padded by a flashcart, or with DeSmuME's footer. */
#include "plugin/nds_card/bytes.h"
#include "plugin/nds_card/save_chip.h"

#define FILE_MOST_SIZE 0x8000000U

/* The footer is a line of text, six words, and this mark. */
#define FILE_FOOTER_SIZE 122U
#define FILE_FOOTER_ADDRESS_BYTES 94U /* the fourth word */
#define FILE_FOOTER_MARK "|-DESMUME SAVE-|"

static size_t file_footer_size(const uint8_t *file, size_t size) {
    const size_t mark = sizeof FILE_FOOTER_MARK - 1;
    return size >= FILE_FOOTER_SIZE && memcmp(file + size - mark, FILE_FOOTER_MARK, mark) == 0
               ? FILE_FOOTER_SIZE
               : 0;
}

/* Whether a file of `size` bytes holds only 00 or only FF after its first `kept`. */
static bool file_ends_in_padding(const uint8_t *file, size_t size, size_t kept) {
    if (kept >= size) {
        return kept == size;
    }
    const uint8_t *rest = file + kept;
    return (*rest == 0x00 || *rest == 0xFF) && memcmp(rest, rest + 1, size - kept - 1) == 0;
}

/* Of the chips after which there is only padding, the smallest, or else the largest on the SPI bus;
 * or NONE. */
static ferry_nds_card_save_chip file_padded_chip(const uint8_t *file, size_t size, bool largest) {
    ferry_nds_card_save_chip found = FERRY_NDS_CARD_SAVE_NONE;
    size_t most = ferry_nds_card_save_chip_size(FERRY_NDS_CARD_SAVE_NAND_16M);
    for (size_t kept = 1; kept <= most && (!found || (largest && kept < most)); kept *= 2) {
        ferry_nds_card_save_chip chip = ferry_nds_card_save_chip_of_size(kept);
        found = chip && file_ends_in_padding(file, size, kept) ? chip : found;
    }
    return found;
}

/* DeSmuME stores only as much as the game has used, but notes how many address bytes it sent. */
static bool file_stops_short(const uint8_t *footer, ferry_nds_card_save_chip chip) {
    uint32_t width = ferry_card_chip_model(chip)->address_bytes;
    return width != 0 && card_get32(footer + FILE_FOOTER_ADDRESS_BYTES) > width;
}

/* Flashcarts pad to a power of two. A file of any other size has more likely been cut short. */
static ferry_nds_card_save_chip file_chip(const uint8_t *file, size_t size) {
    ferry_nds_card_save_chip chip = ferry_nds_card_save_chip_of_size(size);
    return chip || (size & (size - 1)) ? chip : file_padded_chip(file, size, true);
}

ferry_error ferry_nds_card_inspect_save(const uint8_t *file, size_t size,
                                        ferry_nds_card_save_chip chip,
                                        ferry_nds_card_save_file *found) {
    if (!file && size) {
        return "the save file has a size but no data";
    }
    if (size > FILE_MOST_SIZE) {
        return "the save file is larger than any save, padding and all: 128 MiB";
    }
    size_t footer = file_footer_size(file, size);
    size -= footer;
    if (!chip) {
        chip = file_chip(file, size);
        if (footer && file_stops_short(file + size, chip)) {
            return "this DeSmuME save is shorter than its game's save chip, so name the chip";
        }
    }
    if (!chip) {
        return "the save file fits no save chip: it must hold 512 bytes; or 8, 32, 64, 128, 256 or "
               "512 KiB; or 1, 8 or 16 MiB; and after that only padding or DeSmuME's footer";
    }
    const struct ferry_nds_card_chip_model *model = ferry_card_chip_model(chip);
    if (!model) {
        return CHIP_NOT_KNOWN;
    }
    bool may_be_short = footer && chip != FERRY_NDS_CARD_SAVE_LEARN;
    size_t kept = may_be_short && size < model->size ? size : model->size;
    if (!file_ends_in_padding(file, size, kept)) {
        return ferry_card_chip_wrong_size(chip);
    }
    ferry_nds_card_save_chip smallest = file_padded_chip(file, size, false);
    bool is_smaller = smallest && ferry_nds_card_save_chip_size(smallest) < model->size;
    *found =
        (ferry_nds_card_save_file){chip, kept, size - kept, footer, is_smaller ? smallest : chip};
    return NULL;
}
