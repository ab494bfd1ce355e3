/* Plays a trace's statements on one implementation, and compares the values that they expect. */
#ifndef FERRY_FUZZ_ENGINE_PLAYER_H
#define FERRY_FUZZ_ENGINE_PLAYER_H

#include "fuzz/engine/data_store.h"
#include "fuzz/engine/instance.h"
#include "fuzz/engine/rules.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum player_role { PLAY_OWN, PLAY_FOREIGN, PLAY_ORACLE } player_role;
typedef enum play_result { PLAY_AGREES, PLAY_DIFFERS, PLAY_REFUSED } play_result;

/* The first difference that a statement met. */
typedef struct play_difference {
    const char *subject;
    text in_trace;
    text from_device;
    text remark;
    int rule; /* on an oracle; otherwise RULE_NONE */
} play_difference;

typedef struct player player;

/* Hears of each access, with the value moved, and with `access` NULL of every other moment at
 * which something may have changed. */
typedef void (*play_watcher)(void *context, player *p, const statement *access, uint32_t value);

/* Starts as all zeros, with a watcher if wanted. */
struct player {
    play_watcher watch;
    void *watch_context;

    trace_case current;
    ferry_time now;
    uint64_t cases_started;
    uint64_t values_compared;
    play_difference difference; /* after PLAY_DIFFERS */
    text error;                 /* after PLAY_REFUSED */
    int disputed_step;          /* on an oracle: a disputed rule that the last statement leant on */

    player_role role;
    const oracle *oracle;
    instance instance;
    data_store data;
    bool differs;
    uint32_t pulses[TRACE_MAX_SIGNALS]; /* seen by the watcher, and not yet by a `get` */
};

/* Starts a case on `code`. `o` is the oracle that `code` belongs to, for PLAY_ORACLE. */
play_result player_start(player *p, const trace_case *current, player_role role,
                         const ferry_device *code, const oracle *o);
play_result player_play(player *p, const statement *s);
void player_free(player *p);

/* For a watcher: an output that the code has. Pulses are kept for the trace's own `get`. */
uint32_t player_peek(player *p, uint32_t output);

#ifdef __cplusplus
}
#endif

#endif
