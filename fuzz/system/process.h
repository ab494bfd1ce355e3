/* Child processes that each run one function of this program.
 *
 * On Windows a child is a new run of the program, so a job may use only what its plan hands it, and
 * no pointer in the shared memory means anything to the other process. */
#ifndef FERRY_FUZZ_SYSTEM_PROCESS_H
#define FERRY_FUZZ_SYSTEM_PROCESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* Zeroed memory for a parent and its children. NULL, with errno set, if there is none. */
void *process_share(size_t size);
void process_unshare(void *memory, size_t size);

/* It ends the process itself. */
typedef void (*process_job)(void *shared, char *const *words, FILE *file);

typedef struct process_plan {
    process_job job;
    void *shared;             /* from process_share, or NULL */
    const char *const *words; /* ended by NULL */
    FILE *file;               /* from stream_temporary, for the job to write; or NULL */
    /* Takes the child's standard error; NULL drops it. Unless it is stderr itself, the child has no
     * standard input or output. */
    FILE *log;
} process_plan;

typedef struct process {
    bool running;
    int status;        /* once it has ended: its exit status, or one above 127 for a fault */
    const char *fault; /* then: "segmentation fault", say, or NULL */
    bool lost_reader;  /* then: it wrote to a pipe that nobody reads */

    intptr_t handle;
    void *control;
} process;

/* The child ignores Ctrl-C, and ends when its parent does. False, with errno set, if it fails. */
bool process_start(process *p, const process_plan *plan);
/* Updates `running`, and returns it. */
bool process_poll(process *p);
/* Harmless on one that has ended. */
void process_kill(process *p);

/* For a running process. Its processor time may be a few milliseconds behind. */
double process_busy_seconds(const process *p);
/* Whether it is only waiting for a processor. False where the system cannot tell. */
bool process_is_runnable(const process *p);

#endif
