#include "fuzz/devices/nds_card/rom/image.h"

#include "fuzz/rom/nds_file.h"

/* The guest programs, from guests.txt. */
extern const uint8_t nds_card_trace_image[], nds_card_suite_image[], nds_card_arm7_image[];
extern const size_t nds_card_trace_size, nds_card_suite_size, nds_card_arm7_size;

enum { HEADER_ROMCTRL = 0x60, RETAIL_HEADER_SIZE = 0x4000 };

static void add_pattern(bytes *file, size_t end) {
    while (file->size < end) {
        bytes_add_word(file, (uint32_t)file->size);
    }
}

static uint32_t hash_of(const bytes *file) {
    uint32_t hash = 0;
    for (const uint8_t *at = file->data + CARD_DATA; at < file->data + file->size; at += 4) {
        hash = card_hash_with(hash, at[0] | (uint32_t)at[1] << 8 | (uint32_t)at[2] << 16 |
                                        (uint32_t)at[3] << 24);
    }
    return hash;
}

/* Emulators give a save chip to a file that has a game code, and its programs above the secure
 * area. They leave a secure area of zeros alone. */
const char *card_image_pack(const void *state, const bytes *table, bool is_suite, bytes *file) {
    (void)state;
    nds_begin_file(file, "FERRY CARD", "FRRY");
    bytes_put(file, HEADER_ROMCTRL, 4, ROMCTRL_OF_A_GAME);
    bytes_pad(file, CARD_DATA);
    add_pattern(file, CARD_SEAL);
    bytes_pad(file, CARD_PROGRAMS);
    bytes_put(file, CARD_SEAL + 4, 4, SEAL_MARK);
    nds_add_programs(file,
                     is_suite ? (nds_program){nds_card_suite_image, nds_card_suite_size}
                              : (nds_program){nds_card_trace_image, nds_card_trace_size},
                     table, (nds_program){nds_card_arm7_image, nds_card_arm7_size});
    if (file->size > CARD_LAST_PAGE) {
        return "the ROM is full; its cases do not fit on its card";
    }
    add_pattern(file, CARD_SIZE);
    uint32_t hash = hash_of(file);
    bytes_put(file, CARD_SEAL, 4, hash);
    bytes_put(file, CARD_PROGRAMS + HASH_OFFSET, 4, hash);
    nds_end_file(file, RETAIL_HEADER_SIZE);
    return NULL;
}
