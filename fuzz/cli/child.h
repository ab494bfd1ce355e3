/* Child processes that run a device, watched for crashes and hangs. */
#ifndef FERRY_FUZZ_CLI_CHILD_H
#define FERRY_FUZZ_CLI_CHILD_H

#include "fuzz/engine/heartbeat.h"
#include "fuzz/system/clock.h"
#include "fuzz/system/process.h"

#include <signal.h>

/* The processor time that one call of a device may take. */
#define HANG_SECONDS 2

typedef enum child_state { CHILD_RUNNING, CHILD_ENDED, CHILD_HUNG } child_state;

typedef struct child {
    process process;
    bool started_late; /* after an interrupt, which therefore does not stop it */
    FILE *log;
    const heartbeat *beat;
    uint64_t steps_seen;
    double polled_at;
    double cpu_when_polled;
    double busy_seconds; /* since the latest step */
    double idle_seconds;
} child;

/* Set by a signal, once catch_interrupts has been called: the run should end with what it has. */
extern volatile sig_atomic_t interrupted;
void catch_interrupts(void);

/* Without what they need, these three end the program with status 2. */

/* Zeroed memory that children share with their parent. */
void *shared_allocate(size_t size);
/* An empty file for a child to write. */
FILE *child_log_open(void);
/* `beat` is in the plan's shared memory, or NULL if the child cannot hang. */
void child_start(child *c, const heartbeat *beat, const process_plan *plan);

/* A child has hung, and is killed, if one step uses `patience` seconds of processor time, or is
 * blocked for about twice as long. */
child_state child_poll(child *c, double patience);
/* In these two, an interrupt kills the child. */
child_state child_wait_a_while(child *c, double patience, double seconds);
child_state child_wait(child *c, double patience);

#endif
