/* Writes down a lockstep run as a trace, with the oracle's values. */
#ifndef FERRY_FUZZ_ENGINE_TRANSCRIPT_H
#define FERRY_FUZZ_ENGINE_TRANSCRIPT_H

#include "fuzz/trace/statement.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Starts as all zeros, with the first two fields set as wanted. */
typedef struct transcript {
    bool shows_everything; /* every change of an output, and the end of every poll */
    uint32_t shown_pulses; /* otherwise, only these outputs' pulses are taken by a `get` */

    const trace_case *current;
    text lines;
    uint64_t unwritten_wait;
    size_t round_start; /* in `lines` */
    text like_rounds;   /* the lines of a run of rounds that are not in `lines` yet */
    uint32_t like_count;
    uint32_t outputs[TRACE_MAX_SIGNALS]; /* levels, and pulses not yet written */
    uint32_t written_levels[TRACE_MAX_SIGNALS];
} transcript;

/* All of these do nothing if `t` is NULL. */
void transcript_begin(transcript *t, const trace_case *current);
void transcript_forget(transcript *t); /* all that it has been told */
void transcript_wait(transcript *t, uint64_t cycles);
void transcript_add(transcript *t, const statement *s);
void transcript_note_output(transcript *t, uint32_t output, uint32_t value);
void transcript_write_outputs(transcript *t);
/* The last line: the statement that differed, and what the device gave. */
void transcript_add_difference(transcript *t, const statement *s, const char *got);

/* Rounds that differ only in their values become one `repeat` block. A round that was not
 * `finished` is written out, since it has the difference. */
void transcript_begin_block(transcript *t);
void transcript_next_round(transcript *t);
void transcript_end_block(transcript *t, bool finished);

/* Drops all that came after a mark, to make room for one statement that does the same. */
size_t transcript_mark(transcript *t);
void transcript_cut(transcript *t, size_t mark);

/* Appends the trace to `out`, joining neighbours where that is shorter, and frees the transcript.
 * Returns the number of lines. */
uint32_t transcript_finish(transcript *t, text *out);

#ifdef __cplusplus
}
#endif

#endif
