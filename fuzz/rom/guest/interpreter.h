/* Runs a case's steps. */
#ifndef FERRY_FUZZ_ROM_GUEST_INTERPRETER_H
#define FERRY_FUZZ_ROM_GUEST_INTERPRETER_H

#include "fuzz/rom/guest/guest.h"

/* Of the step in hand. The round is that of a block, or 0. */
extern uint32_t running_line, running_round;

/* Comes between machine_begin_case and machine_end_case. */
void run_steps(const rom_case *c);

/* "IPCSYNC 0005", and "0001/000F". */
char *print_reading(char *at, const rom_step *step, uint32_t value);
char *print_expected(char *at, const rom_step *step);

#endif
