/* The results, in memory, on the debug port and on the screen. docs/roms.md has their format. */
#ifndef FERRY_FUZZ_ROM_GUEST_REPORT_H
#define FERRY_FUZZ_ROM_GUEST_REPORT_H

#include "fuzz/rom/guest/guest.h"

void report_begin(void);
void report_progress(const rom_step *step);

void report_right(void);
void report_wrong(const rom_step *step, uint32_t value, bool step_is_listed);
void report_seen(const rom_step *step, uint32_t value);
/* The case is given up, since a burst would land at `address`. */
void report_stray_burst(uint32_t address);
void report_case(const rom_step *heading, bool passed);
/* After report_case: a register could not be put back, so later cases may suffer. */
void report_leftover(const char *subject, uint32_t width, uint32_t value, uint32_t wanted);

/* Both show the report for ever. */
_Noreturn void report_finish(void);
_Noreturn void report_stop(const char *cause);

#endif
