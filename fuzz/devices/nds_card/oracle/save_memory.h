/* The save's bytes, whether an SPI chip or a NAND card holds them. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_SAVE_MEMORY_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_SAVE_MEMORY_H

#include "fuzz/devices/nds_card/oracle/parts.h"

enum { CYCLES_IN_A_MILLISECOND = 33514 };

typedef struct save_span {
    uint32_t start;
    uint32_t size;
} save_span;

typedef struct save_memory {
    uint8_t *bytes;
    uint32_t size;
    save_span changed; /* CARD-68 */
    /* Cycles for which another device may still be writing (CARD-66, CARD-74b). */
    uint32_t busy_countdown;
} save_memory;

static inline bool span_holds(save_span span, uint32_t address) {
    return address >= span.start && address - span.start < span.size;
}

void save_memory_store(save_memory *save, uint32_t address, uint8_t value);
/* The span's size must be a power of two. */
void save_memory_erase(save_memory *save, save_span span);

#endif
