#include "fuzz/rom/guest/results.h"

#include "fuzz/rom/guest/print.h"

void results_begin(uint32_t version) {
    volatile uint32_t *words = (volatile uint32_t *)&guest_results;
    for (uint32_t i = 0; i <= sizeof guest_results / 4; i++) {
        words[i] = 0;
    }
    guest_results.version = version;
    guest_results.state = STATE_RUNNING;
    guest_results.cases_left_out = guest_table.cases_left_out;
    /* Kept in upper case, so that a search of memory finds the block and not the program. */
    for (uint32_t i = 0; i < sizeof guest_results.magic; i++) {
        guest_results.magic[i] = (char)(((const volatile char *)"FERRY-ROM-RESULT")[i] | 0x20);
    }
    char line[16];
    print_count(print(line, "version "), version, "\n");
    machine_log(line);
}

void results_add(const char *chars) {
    char *start = results_text() + guest_results.text_length;
    uint32_t length = (uint32_t)(print(start, chars) - start);
    machine_flush(start, length + 1);
    guest_results.text_length += length;
}

void results_flush(void) {
    machine_flush(&guest_results, sizeof guest_results);
}
