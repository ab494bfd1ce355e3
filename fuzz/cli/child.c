#include "fuzz/cli/child.h"

#include "fuzz/cli/cli.h"
#include "fuzz/system/self.h"
#include "fuzz/system/streams.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define STARTING_PATIENCE_SECONDS 10.0
/* Only a log's end is ever read, and a plugin may print at every call. */
enum { MAX_LOG_BYTES = 16 << 20 };
/* A child that gets one part in so many of a processor is not blocked. */
#define LEAST_BUSY_SHARE 20.0
/* A longer gap between two polls means that this process was stopped too. */
#define LONGEST_POLL_SECONDS 0.1

volatile sig_atomic_t interrupted;

void catch_interrupts(void) {
    self_note_interrupts(&interrupted);
}

void *shared_allocate(size_t size) {
    void *memory = process_share(size);
    if (!memory) {
        exit(cli_fail("cannot get shared memory: %s", strerror(errno)));
    }
    return memory;
}

FILE *child_log_open(void) {
    FILE *log = stream_temporary();
    if (!log) {
        exit(cli_fail("cannot make a temporary file: %s", strerror(errno)));
    }
    return log;
}

void child_start(child *c, const heartbeat *beat, const process_plan *plan) {
    *c = (child){.beat = beat, .log = plan->log == stderr ? NULL : plan->log};
    c->started_late = interrupted;
    if (!process_start(&c->process, plan)) {
        exit(cli_fail("cannot start a process: %s", strerror(errno)));
    }
    c->polled_at = seconds_now();
}

static void count_time(child *c) {
    double cpu = process_busy_seconds(&c->process);
    double now = seconds_now();
    double passed = now - c->polled_at;
    double used = cpu - c->cpu_when_polled;
    c->polled_at = now;
    c->cpu_when_polled = cpu;
    if (!c->beat || !c->beat->running || c->beat->steps != c->steps_seen) {
        c->steps_seen = c->beat ? c->beat->steps : 0;
        c->busy_seconds = c->idle_seconds = 0;
        if (c->log) {
            stream_bound(c->log, MAX_LOG_BYTES);
        }
        return;
    }
    c->busy_seconds += used;
    /* On a busy machine, a child that uses no processor may only be waiting for one. */
    if (!process_is_runnable(&c->process)) {
        c->idle_seconds += passed < LONGEST_POLL_SECONDS ? passed : LONGEST_POLL_SECONDS;
    }
    double explained = LEAST_BUSY_SHARE * used;
    c->idle_seconds = c->idle_seconds > explained ? c->idle_seconds - explained : 0;
}

child_state child_poll(child *c, double patience) {
    if (!process_poll(&c->process)) {
        return CHILD_ENDED;
    }
    count_time(c);
    patience = c->beat && c->beat->starting ? STARTING_PATIENCE_SECONDS : patience;
    if (c->busy_seconds < patience && c->idle_seconds < 2 * patience + LONGEST_POLL_SECONDS) {
        return CHILD_RUNNING;
    }
    process_kill(&c->process);
    return CHILD_HUNG;
}

child_state child_wait_a_while(child *c, double patience, double seconds) {
    double end = seconds_now() + seconds;
    child_state state = CHILD_RUNNING;
    while ((state = child_poll(c, patience)) == CHILD_RUNNING && c->polled_at < end) {
        if (interrupted && !c->started_late) {
            process_kill(&c->process);
            return CHILD_ENDED;
        }
        sleep_seconds(0.001);
    }
    return state;
}

child_state child_wait(child *c, double patience) {
    return child_wait_a_while(c, patience, HUGE_VAL);
}
