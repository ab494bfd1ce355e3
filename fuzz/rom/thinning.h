/* Chooses the cases for a ROM that has no room for them all. */
#ifndef FERRY_FUZZ_ROM_THINNING_H
#define FERRY_FUZZ_ROM_THINNING_H

#include "fuzz/suite/suite.h"

/* Gives each case that has no refusal a rank from 1, the most telling first, and returns the last
 * rank. Rank 1 is the plainest case of every rule. After that the rules take turns, a case each. A
 * case comes no sooner than those that it rests on, since it would take the blame for them. */
uint32_t rank_cases(const suite *s, const char *const *refusals, uint32_t *ranks);

#endif
