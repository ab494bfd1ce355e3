/* Turns a fuzzer input into a program that every right device passes, whatever it chooses where a
 * rule is disputed. */
#ifndef FERRY_FUZZ_VECTORS_SEQUENCE_H
#define FERRY_FUZZ_VECTORS_SEQUENCE_H

#include "fuzz/engine/lockstep.h"
#include "fuzz/vectors/habits.h"

typedef struct sequence_maker sequence_maker;

/* Unless `timed`, the programs also hold for a
 * device that is early, late or instant. */
sequence_maker *sequence_maker_create(const subject *tested, const habits *kept_to, bool timed);
void sequence_maker_destroy(sequence_maker *m);

/* The program has no blocks or repeats, and may be empty. The caller frees it. */
program sequence_of_input(sequence_maker *m, const record *records, size_t count);

#endif
