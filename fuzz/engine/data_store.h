/* Holds the images and tables that cases name, so that one used again is not made again. */
#ifndef FERRY_FUZZ_ENGINE_DATA_STORE_H
#define FERRY_FUZZ_ENGINE_DATA_STORE_H

#include "fuzz/engine/large_block.h"
#include "fuzz/trace/statement.h"

#ifdef __cplusplus
extern "C" {
#endif

/* All zeros is an empty store. */
typedef struct data_store {
    struct stored_data {
        text path; /* empty for a pattern */
        trace_pattern pattern;
        pattern_patch patch;
        uint8_t *bytes; /* exactly `size` of them, so that a sanitizer sees an overrun */
        size_t size;
    } items[4 * TRACE_MAX_OPTIONS];
    size_t count;
    size_t total_size;

    /* Generated data above 2 MiB is made once, whatever its size and its patch. */
    struct large_data {
        large_block block;
        trace_pattern pattern;
        pattern_patch patch;
    } large[TRACE_MAX_OPTIONS];
} data_store;

/* Turns a case's options into settings. This may free the data of earlier cases. */
bool data_store_settings(data_store *store, const trace_case *current, ferry_setting *settings,
                         text *error);
void data_store_free(data_store *store);

#ifdef __cplusplus
}
#endif

#endif
