/* A board as one HTML page, with no script and nothing to fetch. */
#ifndef FERRY_FUZZ_SCOREBOARD_PAGE_H
#define FERRY_FUZZ_SCOREBOARD_PAGE_H

#include "fuzz/scoreboard/board.h"

/* page.css, which the build turns into C. It ends with a zero. */
extern const unsigned char page_style[];

void page_write(text *out, const board *b, const char *title, const char *release);

#endif
