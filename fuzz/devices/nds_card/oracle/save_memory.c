#include "fuzz/devices/nds_card/oracle/save_memory.h"

#include <string.h>

enum { BLOCK_BYTES = 0x1000 };

/* CARD-68 */
void save_memory_store(save_memory *save, uint32_t address, uint8_t value) {
    save_span *changed = &save->changed;
    if (save->bytes[address] == value) {
        return;
    }
    save->bytes[address] = value;
    if (changed->size == 0) {
        *changed = (save_span){address, 1};
    } else if (address < changed->start) {
        *changed = (save_span){address, changed->start + changed->size - address};
    } else if (!span_holds(*changed, address)) {
        changed->size = address + 1 - changed->start;
    }
}

/* Blocks that are blank already are passed over, only to save time. */
void save_memory_erase(save_memory *save, save_span span) {
    uint8_t blank[BLOCK_BYTES];
    memset(blank, 0xFF, sizeof blank);
    const uint32_t step = span.size < BLOCK_BYTES ? span.size : BLOCK_BYTES;
    for (uint32_t block = span.start; block < span.start + span.size; block += step) {
        if (memcmp(save->bytes + block, blank, step) != 0) {
            for (uint32_t i = 0; i < step; i++) {
                save_memory_store(save, block + i, 0xFF);
            }
        }
    }
}
