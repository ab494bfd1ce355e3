/* What `run` and `check` share: playing the files named, and saying what came of it. */
#ifndef FERRY_FUZZ_CLI_TRACE_FILES_H
#define FERRY_FUZZ_CLI_TRACE_FILES_H

#include "fuzz/cli/cli.h"
#include "fuzz/engine/playback.h"

typedef struct trace_run trace_run;

/* Starts as all zeros. The caller sets the fields above the first blank line. */
struct trace_run {
    /* Its plugin may be set, and its player's heartbeat if another process is watching. */
    playback playback;
    bool json;
    bool is_program; /* the plugin stands for one */
    /* Hears of the player's difference. */
    void (*report)(trace_run *r);
    /* If set, this plays every statement, and reports for itself. */
    play_result (*play)(trace_run *r, const trace_case *current, const statement *s);
    void *context;

    int files_begun;
    uint64_t differences;
    uint64_t cases_skipped;
    bool reported[TRACE_MAX_BLOCK]; /* a statement of a block differs only once */
    bool finished;
    bool bad_input;
};

/* In JSON these open an object, and print its counts and leave it open. */
void trace_run_begin(const trace_run *r);
void trace_run_end(const trace_run *r);
/* Plays the files in order, up to the first bad input. */
void trace_run_files(trace_run *r, char *const *paths, int count);
/* Says why the run cannot go on. */
void trace_run_stop(trace_run *r, const char *cause);

/* Counts a difference, and prints "FILE:LINE: SUBJECT: ", or in JSON opens its object. */
void trace_run_print_place(trace_run *r, const play_difference *d);
/* Prints "3 cases, 40 values compared". */
void trace_run_print_counts(const trace_run *r);
/* Says that status 0 would mean nothing, and returns EXIT_BAD_INPUT. */
int trace_run_fail_for_no_values(const trace_run *r);

#endif
