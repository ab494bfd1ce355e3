/* Replays one file of the corpus. Its path, written with slashes, says what it is:
 *
 *   DEVICE/NAME.trace     a trace that must pass
 *   DEVICE/states.limits  what the states left by DEVICE/states.trace must be like (limits.h)
 *   DEVICE/suite/index.suite  a rule suite, whose large cases must pass
 *   DEVICE/inputs/NAME    records, run in lockstep with the oracle
 *   KIND/inputs/NAME      an input of the state, trace, image or host fuzz target */
#ifndef FERRY_FUZZ_REPLAY_CORPUS_H
#define FERRY_FUZZ_REPLAY_CORPUS_H

#include "fuzz/devices/hooks.h"

typedef struct corpus_replay {
    const ferry_device *only;            /* or NULL for all */
    bool asks_oracle;                    /* traces are also played on the oracle */
    bool pins;                           /* states.limits is written, not compared */
    oracle_rule_set rules[DEVICE_COUNT]; /* exercised so far */
} corpus_replay;

/* For a file or an argument that cannot be used: ends the program with status 2. */
_Noreturn void replay_give_up(const char *what, const char *cause);

/* False if the file is none of those, or another device's. A difference does not return. */
bool replay_corpus_file(corpus_replay *r, const char *path);

#endif
