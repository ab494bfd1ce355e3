/* The interpreter, and what it needs from the console that it runs on. */
#ifndef FERRY_FUZZ_ROM_GUEST_GUEST_H
#define FERRY_FUZZ_ROM_GUEST_GUEST_H

#include "fuzz/rom/table.h"

#include <stdbool.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

extern const rom_table guest_table;

/* Runs the table, and shows the report for ever. */
_Noreturn void guest_run(void);

static inline const uint32_t *step_words(const rom_step *step) {
    return (const uint32_t *)(step + 1);
}

static inline const rom_step *step_after(const rom_step *step) {
    return (const rom_step *)(step_words(step) + step->word_count);
}

static inline bool step_is_in_case(const rom_step *step) {
    return step->action != ACTION_CASE && step->action != ACTION_END;
}

/* A case starts from the state that the machine had before the first, and puts that state back.
 * Each gets the case's first step. */
void machine_begin_case(const rom_step *first);
void machine_end_case(const rom_step *first);

/* Performs a step once, and gives the value of one that reads. False, once it has reported why,
 * if the case cannot go on. */
bool machine_perform(const rom_step *step, uint32_t *value);

extern const uint32_t machine_ticks_in_a_second;
void machine_wait(uint32_t ticks);

typedef enum ink { INK_WHITE, INK_GREEN, INK_RED, INK_YELLOW } ink;

/* Draws a line of a character cell: the low FONT_WIDTH bits of `dots`, the leftmost highest. */
void machine_draw(uint32_t x, uint32_t y, uint32_t dots, ink colour);

/* Makes these bytes visible outside the CPU. */
void machine_flush(const volatile void *start, uint32_t size);

/* Sends text to the console's debug port, if it has one. */
void machine_log(const char *chars);

#endif
