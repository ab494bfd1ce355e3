/* The screens after a suite's run: the grid, a page for each rule, and the code. */
#ifndef FERRY_FUZZ_ROM_GUEST_SUITE_PAGES_H
#define FERRY_FUZZ_ROM_GUEST_SUITE_PAGES_H

void pages_show_first(void);
/* Turns the pages that matter, until a key is pressed; from then on it follows the keys. */
_Noreturn void pages_browse(const char *code);

#endif
