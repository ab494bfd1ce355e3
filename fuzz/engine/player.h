/* Plays a trace's statements on one implementation, and compares the values that they expect. */
#ifndef FERRY_FUZZ_ENGINE_PLAYER_H
#define FERRY_FUZZ_ENGINE_PLAYER_H

#include "fuzz/engine/data_store.h"
#include "fuzz/engine/instance.h"
#include "fuzz/engine/leeway.h"
#include "fuzz/engine/rules.h"
#include "fuzz/trace/block.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum player_role { PLAY_OWN, PLAY_FOREIGN, PLAY_ORACLE } player_role;
typedef enum play_result {
    PLAY_AGREES,
    PLAY_DIFFERS,
    PLAY_REFUSED,
    PLAY_LACKS /* a foreign device has not got what the statement needs */
} play_result;

/* The first difference that a statement met. */
typedef struct play_difference {
    const char *subject;
    text in_trace;
    text from_device;
    text remark;
    uint32_t wrong_bits;
    rule_flags rules; /* on an oracle: those that any wrong bit breaks, in any repeat */
} play_difference;

typedef struct player player;

/* Hears of each access, with the value moved, and with `access` NULL of every other moment at
 * which something may have changed. */
typedef void (*play_watcher)(void *context, player *p, const statement *access, uint32_t value);

/* Starts as all zeros. The caller sets the fields above the first blank line. */
struct player {
    play_watcher watch;
    void *watch_context;
    heartbeat *beat;
    leeway *leeway;          /* for an oracle that is to ignore timing */
    data_store *shared_data; /* another player's; starting a case may free that player's data */

    trace_case current;
    ferry_time now;
    uint64_t cases_started;
    uint64_t values_compared;
    uint64_t values_outside;    /* on an oracle: those left unjudged, as outside the model */
    play_difference difference; /* after PLAY_DIFFERS */
    text error;            /* after PLAY_REFUSED, the cause; after PLAY_LACKS, what is lacking */
    ferry_error refusal;   /* the device's own words, if it would not start */
    oracle_rule_set cited; /* on an oracle: all that it has cited, and used */
    oracle_rule_set used;
    int disputed_step; /* on an oracle: a disputed rule that the last statement cited */

    player_role role;
    const oracle *oracle;
    instance instance;
    data_store data;
    bool differs;
    bool too_slow;
    double slow_seconds;                /* that a plugin has spent on long waits */
    uint32_t pulses[TRACE_MAX_SIGNALS]; /* seen by the watcher, and not yet by a `get` */
};

/* Starts a case on `code`. `o` is the oracle that `code` belongs to, for PLAY_ORACLE. */
play_result player_start(player *p, const trace_case *current, player_role role,
                         const ferry_device *code, const oracle *o);
play_result player_play(player *p, const statement *s);
/* TRACE_MAX_SECONDS, in cycles of the case's device. */
uint64_t player_longest_statement(const player *p);
/* Whether playing `s` would give PLAY_LACKS. If so, appends what is lacking. */
bool player_lacks(const player *p, const statement *s, text *what);
/* Adds to the remark which round of a block it is, if it is in one. */
void remark_on_round(play_difference *d, const trace_block *block);
void player_free(player *p);

/* For a watcher: an output that the code has. Pulses are kept for the trace's own `get`. */
uint32_t player_peek(player *p, uint32_t output);

#ifdef __cplusplus
}
#endif

#endif
