/* Streams trace files through a player: the loop that `run` and `check` share. */
#ifndef FERRY_FUZZ_CLI_TRACE_FILES_H
#define FERRY_FUZZ_CLI_TRACE_FILES_H

#include "fuzz/cli/cli.h"
#include "fuzz/engine/player.h"

typedef struct replay replay;

/* Starts as all zeros, with the first group set as wanted. */
struct replay {
    const ferry_plugin *plugin; /* plays in place of ferry's devices */
    bool json;
    /* Hears of player.difference. */
    void (*report)(replay *r);
    /* If set, this plays every statement, and reports for itself. */
    play_result (*play)(replay *r, const trace_case *current, const statement *s);
    void *context;
    player player; /* with a heartbeat, if another process is watching */

    const char *path;
    uint64_t line;
    uint64_t differences;
    uint64_t cases_skipped;
    bool finished;
    bool bad_input;
    char error[LINES_MAX_LENGTH]; /* why the replay stopped, at `path` and `line` */
};

/* In JSON these open an object, and print its counts and leave it open. */
void replay_begin(const replay *r);
void replay_end(const replay *r);
/* Plays the files in order, up to the first bad input. */
void replay_files(replay *r, char *const *paths, int count);
/* Says why the replay cannot go on. */
void replay_stop(replay *r, const char *cause);

/* Counts a difference, and prints "FILE:LINE: SUBJECT: ", or in JSON opens its object. */
void replay_print_place(replay *r, const play_difference *d);
/* Prints "3 cases, 40 values compared". */
void replay_print_counts(const replay *r);
/* Says that status 0 would mean nothing, and returns EXIT_BAD_INPUT. */
int replay_fail_for_no_values(const replay *r);

#endif
