/* Streams trace files through a player: the loop that `run` and `check` share. */
#ifndef FERRY_FUZZ_CLI_REPLAY_H
#define FERRY_FUZZ_CLI_REPLAY_H

#include "fuzz/cli/cli.h"
#include "fuzz/engine/player.h"

typedef struct replay replay;

/* Starts as all zeros, with the first group set as wanted. */
struct replay {
    const ferry_plugin *plugin; /* plays in place of ferry's devices */
    bool on_oracle;
    bool json;
    /* Prints player.difference; in JSON, the members that follow its file, line and subject. */
    void (*report)(replay *r);
    void *context;
    player player;

    const char *path;
    uint64_t line;
    uint64_t differences;
    int disputed_rule; /* the latest that this case has leant on, or RULE_NONE */
    uint64_t disputed_line;
    bool bad_input;
    text error; /* the cause of that, at `path` and `line` */
};

/* Plays the files in order, up to the first bad input. In JSON this opens an object and leaves it
 * open, after its counts. */
void replay_files(replay *r, char *const *paths, int count);
void replay_free(replay *r);

/* Prints "FILE:LINE: SUBJECT: ". */
void replay_print_place(const replay *r);
/* Prints "3 cases, 40 values compared". */
void replay_print_counts(const replay *r);

/* "s" unless `count` is 1. */
const char *plural(uint64_t count);

#endif
