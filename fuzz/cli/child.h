/* Child processes that run a device, watched for crashes and hangs. */
#ifndef FERRY_FUZZ_CLI_CHILD_H
#define FERRY_FUZZ_CLI_CHILD_H

#include "fuzz/engine/lockstep.h"

#include <stdio.h>
#include <sys/types.h>

typedef enum child_state { CHILD_RUNNING, CHILD_ENDED, CHILD_HUNG } child_state;

typedef struct child {
    pid_t pid;  /* 0 once it has ended */
    int status; /* then: its exit status, or 128 plus a signal */
    const lockstep_progress *progress;
    uint64_t steps_seen;
    double cpu_when_seen;
    double time_when_seen;
} child;

double seconds_now(void);
void sleep_seconds(double seconds);

/* Zeroed memory that children share with their parent. */
void *shared_allocate(size_t size);
void shared_free(void *memory, size_t size);

/* Forks, and returns true in the child, whose standard error goes to `log`, or nowhere. The child
 * ends when its parent does. `progress` is shared memory, or NULL if the child makes no steps. */
bool child_fork(child *c, const lockstep_progress *progress, FILE *log);

/* A child has hung, and is killed, if it uses `patience` seconds of processor time within a step.
 */
child_state child_poll(child *c, double patience);
child_state child_wait(child *c, double patience);
void child_kill(child *c);

#endif
