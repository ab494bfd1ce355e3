#ifndef FERRY_FUZZ_ROM_GUEST_FONT_H
#define FERRY_FUZZ_ROM_GUEST_FONT_H

#include <stdint.h>

/* A cell, with its gap to the right and below. */
enum { FONT_WIDTH = 6, FONT_HEIGHT = 8 };

/* Small letters get capitals, and characters that the font lacks a question mark. */
uint32_t font_glyph(char character);
/* One line of a glyph, the leftmost dot highest. */
uint32_t font_dots(uint32_t glyph, uint32_t y);

#endif
