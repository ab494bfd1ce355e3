/* Turns statements into steps, doing once what the player does for any foreign device: addresses
 * are aligned, stray accesses and other hardware's bits are left out, and a link is spelt out. */
#ifndef FERRY_FUZZ_VECTORS_STEPS_H
#define FERRY_FUZZ_VECTORS_STEPS_H

#include "fuzz/vectors/program.h"
#include "fuzz/vectors/step_table.h"

/* Why no steps can do what the program does, or NULL. */
const char *steps_obstacle(const program *p);
void steps_of_program(step_table *table, const program *p, step_list *out);

#endif
