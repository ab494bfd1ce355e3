/* The card's ROM, and the fields of its header. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_IMAGE_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_IMAGE_H

#include "fuzz/devices/nds_card/oracle/bytes.h"

enum {
    HEADER_GAME_CODE = 0x0C,
    HEADER_UNIT_CODE = 0x12,
    HEADER_SEED_INDEX = 0x13,
    HEADER_CAPACITY = 0x14,
    HEADER_ARM9_CODE = 0x20,
    HEADER_ARM7_CODE = 0x30,
    HEADER_DSI_AREA = 0x92,
    HEADER_SAVE_AREA = 0x96,
    HEADER_DSI_REGIONS = 0x1B0
};

typedef struct card_image {
    const uint8_t *bytes; /* or NULL */
    uint32_t size;
} card_image;

/* CARD-49b */
static inline uint8_t image_byte(card_image image, uint32_t address) {
    return address < image.size ? image.bytes[address] : 0xFF;
}

static inline uint64_t image_number(card_image image, uint32_t address, uint32_t count) {
    uint8_t bytes[8];
    for (uint32_t i = 0; i < count; i++) {
        bytes[i] = image_byte(image, address + i);
    }
    return little_endian(bytes, count);
}

#endif
