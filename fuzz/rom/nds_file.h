/* A .nds file, in three steps. Its programs are built on guest/nds/. */
#ifndef FERRY_FUZZ_ROM_NDS_FILE_H
#define FERRY_FUZZ_ROM_NDS_FILE_H

#include "fuzz/rom/bytes.h"
#include "fuzz/rom/guest/nds/memory_map.h"

#define NDS_SECTOR 0x200U

typedef struct nds_program {
    const uint8_t *image;
    size_t size;
} nds_program;

/* The title has at most 12 characters, and the game code 4. */
void nds_begin_file(bytes *file, const char *title, const char *game_code);
/* The file must end on a sector. */
void nds_add_programs(bytes *file, nds_program arm9, const bytes *table, nds_program arm7);
void nds_end_file(bytes *file, size_t header_size);

#endif
