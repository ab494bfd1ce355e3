#include "fuzz/devices/nds_card/oracle/save_memory.h"

#include <string.h>

explained save_memory_load(const save_memory *memory, uint32_t address) {
    for (uint32_t i = 0; i < REMEMBERED_SPANS; i++) {
        if (span_holds(memory->recent[i].span, address)) {
            return (explained){memory->bytes[address], memory->recent[i].why};
        }
    }
    return (explained){memory->bytes[address], memory->older_why};
}

void save_memory_store(save_memory *memory, uint32_t address, uint8_t value) {
    save_span *changed = &memory->changed;
    if (memory->bytes[address] == value) {
        return;
    }
    memory->bytes[address] = value;
    if (changed->size == 0) {
        *changed = (save_span){address, 1};
    } else if (address < changed->start) {
        *changed = (save_span){address, changed->start + changed->size - address};
    } else if (!span_holds(*changed, address)) {
        changed->size = address + 1 - changed->start;
    }
}

void save_memory_explain(save_memory *memory, save_span span, uint32_t rule) {
    explained_span *recent = memory->recent;
    if (span.size == 0) {
        return;
    }
    memory->older_why = card_given(memory->older_why, recent[REMEMBERED_SPANS - 1].why);
    memmove(recent + 1, recent, (REMEMBERED_SPANS - 1) * sizeof(recent[0]));
    recent[0] = (explained_span){span, rule};
}
