#include "fuzz/devices/gc_pi/rom/dol.h"

#include "fuzz/devices/gc_pi/rom/memory_map.h"

/* The guest programs, from guests.txt. */
extern const uint8_t gc_pi_trace_image[], gc_pi_suite_image[];
extern const size_t gc_pi_trace_size, gc_pi_suite_size;

/* The header has an offset, an address and a size for each of 7 code and 11 data sections. */
enum { HEADER_ADDRESSES = 0x48, HEADER_SIZES = 0x90, HEADER_ENTRY = 0xE0, HEADER_SIZE = 0x100 };
enum { SECTION_PROGRAM = 0, SECTION_WII_MARK = 1, SECTION_TABLE = 7, SECTION_ALIGNMENT = 32 };

/* Ends the section that began at `start`. */
static void describe_section(bytes *file, size_t section, size_t start, uint32_t address) {
    bytes_align(file, SECTION_ALIGNMENT);
    bytes_put(file, 4 * section, 4, start);
    bytes_put(file, HEADER_ADDRESSES + 4 * section, 4, address);
    bytes_put(file, HEADER_SIZES + 4 * section, 4, file->size - start);
}

void gc_pi_write_dol(bytes *file, const bytes *table, bool is_suite, bool is_wii) {
    bytes_pad(file, HEADER_SIZE);
    bytes_put(file, HEADER_ENTRY, 4, GAMECUBE_BASE);
    bytes_add(file, is_suite ? gc_pi_suite_image : gc_pi_trace_image,
              is_suite ? gc_pi_suite_size : gc_pi_trace_size);
    describe_section(file, SECTION_PROGRAM, HEADER_SIZE, GAMECUBE_BASE);

    size_t start = file->size;
    bytes_add_word(file, is_wii ? WII_MARK : 0);
    describe_section(file, SECTION_WII_MARK, start, GAMECUBE_WII_MARK);

    start = file->size;
    bytes_add(file, table->data, table->size);
    describe_section(file, SECTION_TABLE, start, GAMECUBE_BASE + ROM_TABLE_OFFSET);
}
