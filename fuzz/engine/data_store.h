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
    struct stored_file {
        text path;
        uint8_t *bytes; /* exactly `size` of them, so that a sanitizer sees an overrun */
        size_t size;
    } files[TRACE_MAX_OPTIONS]; /* the latest of each option */

    /* One for each option and pattern, whatever the size and the patch. */
    struct generated_data {
        large_block block;
        pattern_patch patch;
    } generated[TRACE_MAX_OPTIONS][PATTERN_COUNT];
} data_store;

/* Turns a case's options into settings. This may change or free the data of earlier cases. */
bool data_store_settings(data_store *store, const trace_case *current, ferry_setting *settings,
                         text *error);
void data_store_free(data_store *store);

#ifdef __cplusplus
}
#endif

#endif
