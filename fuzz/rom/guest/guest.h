/* What a guest's program has of its table, and what it needs from the console that it runs on. */
#ifndef FERRY_FUZZ_ROM_GUEST_GUEST_H
#define FERRY_FUZZ_ROM_GUEST_GUEST_H

#include "fuzz/rom/table.h"

#include <stdbool.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

extern const rom_table guest_table;

/* Runs the table, and shows the results for ever. trace/ and suite/ have one each. */
_Noreturn void guest_run(void);

static inline const void *at_place(rom_place place) {
    return (const void *)((uintptr_t)&guest_table + place);
}

static inline const char *text_at(rom_place place) {
    return place != 0 ? at_place(place) : "";
}

static inline const rom_case *case_at(uint32_t index) {
    return (const rom_case *)at_place(guest_table.cases) + index;
}

static inline const rom_step *step_at(rom_place entry) {
    return at_place(entry & ~ROM_NEXT_LINE);
}

static inline const uint32_t *step_words(const rom_step *step) {
    return (const uint32_t *)(step + 1);
}

/* A case starts from the state that the machine had before the first, and puts that state back.
 * The first returns what this machine lacks for the case, which is then not run or ended; or 0. */
const char *machine_begin_case(const rom_case *c);
void machine_end_case(const rom_case *c);

/* Performs a step once, and gives the value of one that reads. False, once it has called
 * report_trouble or report_lack, if the case cannot go on. */
bool machine_perform(const rom_step *step, uint32_t *value);

extern const uint32_t machine_ticks_in_a_millisecond;
/* Waits for at least so long. */
void machine_wait(uint32_t ticks);

enum { KEY_LEFT = 1, KEY_RIGHT = 2, KEY_UP = 4, KEY_DOWN = 8, KEY_OPEN = 16, KEY_BACK = 32 };
/* Those that are held. It is called only once the last case has ended. */
uint32_t machine_keys(void);
/* What the screen calls KEY_OPEN and KEY_BACK. */
extern const char machine_open_key[], machine_back_key[];

typedef enum ink { INK_WHITE, INK_GREEN, INK_RED, INK_YELLOW, INK_BLUE } ink;

/* Draws a line of a character cell: the low FONT_WIDTH bits of `dots`, the leftmost highest. */
void machine_draw(uint32_t x, uint32_t y, uint32_t dots, ink colour);

/* Makes these bytes visible outside the CPU. */
void machine_flush(const volatile void *start, uint32_t size);

/* Sends text to the console's debug port, if it has one. */
void machine_log(const char *chars);

#endif
