/* In place of two CPUs and a game: the accesses that a game would make. */
#ifndef EXAMPLE_GUEST_H
#define EXAMPLE_GUEST_H

#include "console.h"

void guest_play(console *c);

#endif
