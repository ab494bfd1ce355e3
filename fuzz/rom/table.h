/* A trace as the guest interpreter reads it, in the guest's byte order. Private to one release:
 * the interpreter travels in the same file. */
#ifndef FERRY_FUZZ_ROM_TABLE_H
#define FERRY_FUZZ_ROM_TABLE_H

#include <stdint.h>

typedef enum rom_action {
    ACTION_END,
    ACTION_CASE,
    ACTION_WAIT, /* `value` ticks of the machine's timer */
    ACTION_WRITE,
    ACTION_READ,
    ACTION_GET_IRQ,
    ACTION_GET_RAM,
    ACTION_GET_PIPE_BYTES, /* `address` is the End of a ring of the one spare slot */
    ACTION_SET_VIDEO_IRQ,
    ACTION_RESET_PIPE,
    ACTION_GATHER /* stores the step's words, `width` bits of each, at `address` in the pipe */
} rom_action;

/* What becomes of the value that a step reads. */
typedef enum rom_use { USE_NOTHING, USE_COMPARE, USE_SHOW } rom_use;

typedef struct rom_step {
    uint8_t action;
    uint8_t use;
    uint8_t port;
    uint8_t width;
    char subject[16];
    uint32_t line;
    uint32_t times;
    uint32_t address;
    uint32_t value;
    uint32_t mask;       /* the bits to compare; to gather, the address bits of FIFO_CURRENT */
    uint32_t word_count; /* so many words follow, and then the next step */
} rom_step;

/* The steps follow, and the last is ACTION_END. */
typedef struct rom_table {
    char title[44];
    uint32_t cases_left_out;
} rom_table;

#endif
