/* Child processes that run a device, watched for crashes and hangs. */
#ifndef FERRY_FUZZ_CLI_CHILD_H
#define FERRY_FUZZ_CLI_CHILD_H

#include "fuzz/engine/heartbeat.h"

#include <signal.h>
#include <stdio.h>
#include <sys/types.h>

/* The processor time that one call of a device may take. */
#define HANG_SECONDS 2

typedef enum child_state { CHILD_RUNNING, CHILD_ENDED, CHILD_HUNG } child_state;

typedef struct child {
    pid_t pid;         /* 0 once it has ended */
    int status;        /* then: its exit status, or 128 plus a signal */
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

double seconds_now(void);
void sleep_seconds(double seconds);

/* Zeroed memory that children share with their parent. */
void *shared_allocate(size_t size);
void shared_free(void *memory, size_t size);

/* An empty file for a child's standard error. Without one, the program ends with status 2. */
FILE *child_log_open(void);

/* Forks, and returns true in the child, which ends when its parent does. `beat` is shared memory,
 * or NULL if the child cannot hang. The child's standard error goes to `log`, or for NULL nowhere;
 * unless `log` is stderr itself, its standard output goes nowhere. */
bool child_fork(child *c, const heartbeat *beat, FILE *log);

/* A child has hung, and is killed, if one step uses `patience` seconds of processor time, or is
 * blocked for about twice as long. */
child_state child_poll(child *c, double patience);
/* In these two, an interrupt kills the child. */
child_state child_wait_a_while(child *c, double patience, double seconds);
child_state child_wait(child *c, double patience);
void child_kill(child *c);

#endif
