/* The ROM as a card. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ROM_IMAGE_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ROM_IMAGE_H

#include "fuzz/devices/nds_card/rom/card_map.h"
#include "fuzz/rom/bytes.h"

enum {
    IMAGE_ARM7_ROOM = 0x2000,
    IMAGE_TABLE_ROOM = CARD_LAST_PAGE - IMAGE_ARM7_ROOM - CARD_PROGRAMS - ROM_TABLE_OFFSET
};

/* As rom_machine's `pack`. */
const char *card_image_pack(const void *state, const bytes *table, bool is_suite, bytes *file);

#endif
