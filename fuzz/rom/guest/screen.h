/* Rows of text, the same on every console. */
#ifndef FERRY_FUZZ_ROM_GUEST_SCREEN_H
#define FERRY_FUZZ_ROM_GUEST_SCREEN_H

#include "fuzz/rom/guest/guest.h"

enum { SCREEN_COLUMNS = 42, SCREEN_ROWS = 24, SCREEN_PAGE_MILLISECONDS = 6000 };

typedef struct passage {
    const char *chars;
    ink colour;
} passage;

/* Draws part of a row; as a `block`, in black on the colour. Returns the next column. */
uint32_t screen_put(uint32_t row, uint32_t column, const char *chars, ink colour, bool block);
/* Blanks a row from this column on. */
void screen_end_row(uint32_t row, uint32_t column);

/* Replaces whole rows from `row` on, wrapping long lines, as far as the screen goes. Returns the
 * next row. */
uint32_t screen_print(uint32_t row, const char *chars, ink colour);

/* Fills the rows from `top` on with one page of the passages. Returns the number of pages. */
uint32_t screen_show_page(uint32_t top, const passage *passages, uint32_t count, uint32_t page);

#endif
