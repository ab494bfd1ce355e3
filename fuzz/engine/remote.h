/* A device in another process, where a call that waits for its answer is slow.
 *
 * Between `begin` and `must_repeat`, calls may give guessed answers, and go out in batches. If a
 * guess was wrong, all that came of it is void, and the caller does the same work again from
 * power-on. So what stands in the end rests only on real answers. */
#ifndef FERRY_FUZZ_ENGINE_REMOTE_H
#define FERRY_FUZZ_ENGINE_REMOTE_H

#include "fuzz/trace/statement.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct remote {
    void (*begin)(void);
    bool (*must_repeat)(void);
    bool (*is_void)(void); /* already, so the rest of the work may be left out */

    /* Comes before init, which takes the options from here. */
    void (*take_case)(const trace_case *current);
    /* In place of save, init and load, since the state and the memory stay in that process. */
    ferry_error (*reload)(void);
    /* Advances the device at once, and returns the seconds that it took. */
    double (*timed_advance)(ferry_time now);
} remote;

typedef struct remote_device {
    ferry_device device; /* its `help` is remote_mark itself */
    const remote *remote;
} remote_device;

extern const char remote_mark[];

/* NULL unless it is a remote device. `code` may be NULL. */
const remote *remote_of(const ferry_device *code);

/* For these three, `r` may be NULL. */
static inline void remote_begin(const remote *r) {
    if (r) {
        r->begin();
    }
}

static inline bool remote_must_repeat(const remote *r) {
    return r && r->must_repeat();
}

static inline bool remote_is_void(const remote *r) {
    return r && r->is_void();
}

#ifdef __cplusplus
}
#endif

#endif
