/* The result block. docs/roms.md has its format. */
#ifndef FERRY_FUZZ_ROM_GUEST_RESULTS_H
#define FERRY_FUZZ_ROM_GUEST_RESULTS_H

#include "fuzz/rom/guest/guest.h"

enum { STATE_RUNNING = 1, STATE_FINISHED, STATE_STOPPED };

typedef struct result_block {
    char magic[16];
    uint32_t version;
    uint32_t state;
    uint32_t line;
    uint32_t cases_passed;
    uint32_t cases_failed;
    uint32_t cases_left_out;
    uint32_t values_right;
    uint32_t values_wrong;
    uint32_t values_seen;
    uint32_t leftovers;
    uint32_t lines_unlisted;
    uint32_t text_length;
} result_block;

/* The text follows it. */
extern volatile result_block guest_results;

static inline char *results_text(void) {
    return (char *)((uintptr_t)&guest_results + sizeof guest_results);
}

void results_begin(uint32_t version);
/* The caller sees to it that there is room. */
void results_add(const char *chars);
void results_flush(void);

#endif
