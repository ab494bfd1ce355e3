/* Judges a recording against the oracle, keeping its timing and its data apart. One oracle follows
 * the recording's clock, and a second one, with leeway, whatever the device's speed. What only the
 * first objects to is a matter of timing. */
#ifndef FERRY_FUZZ_ENGINE_CHECKER_H
#define FERRY_FUZZ_ENGINE_CHECKER_H

#include "fuzz/engine/player.h"
#include "fuzz/engine/subject.h"

/* Starts as all zeros. The caller sets the fields above the first blank line. */
typedef struct checker {
    player *timed; /* its counts and its error are the checker's */
    bool untimed;

    /* Of the latest statement. */
    rule_flags broken;
    const play_difference *difference; /* if any rule is broken */
    bool is_timing;
    bool gives_up;     /* from here to the end of the case, values are not judged */
    int disputed_step; /* a disputed rule that it cited, or RULE_NONE */

    uint64_t values_left_out; /* as they are a matter of timing */

    const subject *tested;
    player lenient;
    leeway leeway;
    bool out_of_step; /* the recording's timing has differed from the oracle's */
    bool has_given_up;
    rule_flags flags_reported;
} checker;

/* PLAY_DIFFERS if a rule is broken. `tested` is the subject of the case. */
play_result checker_play(checker *c, const subject *tested, const trace_case *current,
                         const statement *s);
void checker_free(checker *c);

#endif
