#include "fuzz/targets/split_mutator.h"

#include "fuzz/engine/mutator.h"
#include "fuzz/engine/record.h"

#include <string.h>

size_t LLVMFuzzerMutate(uint8_t *bytes, size_t size, size_t max_size);

/* What matters here is the data, and a few operations after it. */
enum { MAX_RECORDS = 128, MAX_GROWTH = 600 };

size_t mutate_split_input(const subject *tested, split_input parts, split_change change,
                          uint8_t *bytes, size_t max_size, unsigned seed) {
    static uint8_t data[SPLIT_MAX_DATA + MAX_GROWTH];
    static uint8_t records[MAX_RECORDS * sizeof(record)];
    parts.records_size = parts.records_size < sizeof records ? parts.records_size : sizeof records;
    parts.records = memcpy(records, parts.records, parts.records_size);
    parts.data = memcpy(data, parts.data, parts.data_size);
    if (change == CHANGE_RECORDS) {
        parts.records_size =
            mutate_input(tested, records, parts.records_size, sizeof records, seed);
    } else if (change == CHANGE_DATA_AND_SIZE) {
        parts.data_size = LLVMFuzzerMutate(data, parts.data_size, parts.data_size + MAX_GROWTH);
    } else if (change == CHANGE_DATA_IN_PLACE && parts.data_size != 0) {
        /* One field's worth, so that the rest stays valid. */
        size_t at = (seed >> 3) % parts.data_size;
        size_t size = (size_t)1 << (seed & 3);
        size = size < parts.data_size - at ? size : parts.data_size - at;
        if (seed & 4) {
            LLVMFuzzerMutate(data + at, size, size);
        } else {
            static const uint8_t edges[] = {0x00, 0x01, 0x7F, 0xFF};
            memset(data + at, seed >> 22 & 1 ? 0xFF : 0x00, size);
            data[at + size - 1] = edges[seed >> 20 & 3];
        }
    }
    return input_join(&parts, bytes, max_size);
}
