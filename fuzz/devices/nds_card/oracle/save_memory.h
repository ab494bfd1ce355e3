/* A save chip's contents, which of them have changed, and the rules behind the latest writes. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_SAVE_MEMORY_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_SAVE_MEMORY_H

#include "fuzz/devices/nds_card/oracle/rules.h"

enum { REMEMBERED_SPANS = 32 };

typedef struct save_span {
    uint32_t start;
    uint32_t size;
} save_span;

typedef struct explained_span {
    save_span span;
    uint32_t why;
} explained_span;

typedef struct save_memory {
    uint8_t *bytes;
    save_span changed;                       /* CARD-68 */
    explained_span recent[REMEMBERED_SPANS]; /* latest first */
    uint32_t older_why;                      /* for every byte outside those */
} save_memory;

static inline bool span_holds(save_span span, uint32_t address) {
    return address >= span.start && address - span.start < span.size;
}

explained save_memory_load(const save_memory *memory, uint32_t address);
void save_memory_store(save_memory *memory, uint32_t address, uint8_t value);
/* `rule` has set these bytes, or has kept a command from setting them. */
void save_memory_explain(save_memory *memory, save_span span, uint32_t rule);

#endif
