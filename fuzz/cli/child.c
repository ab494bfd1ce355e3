#include "fuzz/cli/child.h"

#include "fuzz/cli/cli.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

/* For what may be slow by right, and for a child that is blocked and so uses no processor. */
enum { LONG_PATIENCE_SECONDS = 10 };

static double seconds_on(clockid_t clock) {
    struct timespec time = {0, 0};
    clock_gettime(clock, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

double seconds_now(void) {
    return seconds_on(CLOCK_MONOTONIC);
}

void sleep_seconds(double seconds) {
    usleep((useconds_t)(seconds * 1e6));
}

void *shared_allocate(size_t size) {
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) {
        exit(cli_fail("cannot get shared memory: %s", strerror(errno)));
    }
    return memory;
}

void shared_free(void *memory, size_t size) {
    munmap(memory, size);
}

bool child_fork(child *c, const lockstep_progress *progress, FILE *log) {
    fflush(NULL);
    *c = (child){.progress = progress, .time_when_seen = seconds_now()};
    c->pid = fork();
    if (c->pid < 0) {
        exit(cli_fail("cannot start a process: %s", strerror(errno)));
    }
    if (c->pid == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        int nowhere = open("/dev/null", O_WRONLY);
        dup2(nowhere, STDOUT_FILENO);
        dup2(log ? fileno(log) : nowhere, STDERR_FILENO);
    }
    return c->pid == 0;
}

static bool reap(child *c, int options) {
    int status = 0;
    pid_t ended = 0;
    do {
        ended = waitpid(c->pid, &status, options);
    } while (ended < 0 && errno == EINTR);
    if (ended != 0) {
        c->pid = 0;
        c->status = WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
    }
    return ended != 0;
}

void child_kill(child *c) {
    if (c->pid != 0) {
        kill(c->pid, SIGKILL);
        reap(c, 0);
    }
}

child_state child_poll(child *c, double patience) {
    if (reap(c, WNOHANG)) {
        return CHILD_ENDED;
    }
    clockid_t clock = 0;
    double cpu = clock_getcpuclockid(c->pid, &clock) == 0 ? seconds_on(clock) : 0;
    const lockstep_progress *progress = c->progress;
    if (progress && (progress->steps != c->steps_seen || !progress->running)) {
        c->steps_seen = progress->steps;
        c->cpu_when_seen = cpu;
        c->time_when_seen = seconds_now();
    }
    patience = progress && progress->starting ? LONG_PATIENCE_SECONDS : patience;
    if (cpu - c->cpu_when_seen < patience &&
        seconds_now() - c->time_when_seen < patience + LONG_PATIENCE_SECONDS) {
        return CHILD_RUNNING;
    }
    child_kill(c);
    return CHILD_HUNG;
}

child_state child_wait(child *c, double patience) {
    child_state state = CHILD_RUNNING;
    while ((state = child_poll(c, patience)) == CHILD_RUNNING) {
        sleep_seconds(0.001);
    }
    return state;
}
