/* What the interpreter and the machine tell the program: trace/ or suite/. */
#ifndef FERRY_FUZZ_ROM_GUEST_REPORT_H
#define FERRY_FUZZ_ROM_GUEST_REPORT_H

#include "fuzz/rom/guest/guest.h"

/* A text here has at most 48 characters, and a subject 16. */

/* The interpreter has reached a line. */
void report_progress(void);
/* For each value that is not as expected. Returns whether the case is to go on. */
bool report_wrong(const rom_step *step, uint32_t value, bool is_first_of_its_step);
void report_seen(const rom_step *step, uint32_t value);

/* The device has done something that ends the case, and fails it. `width` may be 0. */
void report_trouble(const char *words, uint32_t number, uint32_t width);
/* The case ends with no verdict, for lack of this. */
void report_lack(const char *what);
/* From machine_end_case: a register could not be put back, so later cases may suffer. */
void report_leftover(const char *subject, const rom_step *read, uint32_t value);
/* The run cannot go on. */
_Noreturn void report_stop(const char *cause);

#endif
