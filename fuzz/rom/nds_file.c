#include "fuzz/rom/nds_file.h"

#include <string.h>

enum {
    HEADER_GAME_CODE = 0x0C,
    HEADER_CAPACITY = 0x14,
    HEADER_ARM9 = 0x20,
    HEADER_ARM7 = 0x30,
    HEADER_USED_SIZE = 0x80,
    HEADER_OWN_SIZE = 0x84,
    HEADER_LOGO = 0xC0, /* left as zeros */
    HEADER_LOGO_CRC = 0x15C,
    HEADER_CRC = 0x15E,
    SMALLEST_CHIP = 0x20000
};

void nds_begin_file(bytes *file, const char *title, const char *game_code) {
    bytes_add(file, title, strlen(title));
    bytes_pad(file, HEADER_GAME_CODE);
    bytes_add(file, game_code, strlen(game_code));
    bytes_pad(file, NDS_SECTOR);
}

/* Ends the program that began at `start`. */
static void describe_program(bytes *file, size_t field, size_t start, uint32_t base) {
    bytes_align(file, NDS_SECTOR);
    size_t words[] = {start, base /* entry */, base, file->size - start};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        bytes_put(file, field + 4 * i, 4, words[i]);
    }
}

void nds_add_programs(bytes *file, nds_program arm9, const bytes *table, nds_program arm7) {
    size_t start = file->size;
    bytes_add(file, arm9.image, arm9.size);
    bytes_pad(file, start + ROM_TABLE_OFFSET);
    bytes_add(file, table->data, table->size);
    describe_program(file, HEADER_ARM9, start, NDS_ARM9_BASE);

    start = file->size;
    bytes_add(file, arm7.image, arm7.size);
    describe_program(file, HEADER_ARM7, start, NDS_ARM7_BASE);
}

static void put_crc(bytes *file, size_t first, size_t offset) {
    uint32_t crc = 0xFFFF;
    for (size_t i = first; i < offset; i++) {
        crc ^= file->data[i];
        for (int bit = 0; bit < 8; bit++) {
            crc = crc >> 1 ^ ((crc & 1) ? 0xA001 : 0);
        }
    }
    bytes_put(file, offset, 2, crc);
}

void nds_end_file(bytes *file, size_t header_size) {
    while ((size_t)SMALLEST_CHIP << file->data[HEADER_CAPACITY] < file->size) {
        file->data[HEADER_CAPACITY]++;
    }
    bytes_put(file, HEADER_USED_SIZE, 4, file->size);
    bytes_put(file, HEADER_OWN_SIZE, 4, header_size);
    put_crc(file, HEADER_LOGO, HEADER_LOGO_CRC);
    put_crc(file, 0, HEADER_CRC);
}
