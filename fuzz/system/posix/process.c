#include "fuzz/system/posix/wanted.h"

#include "fuzz/system/process.h"

#ifndef _WIN32

#include "fuzz/system/clock.h"
#include "fuzz/system/posix/refinements.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define REPORT_SECONDS 0.005

/* POSIX does not promise one process another's processor time, nor word of a parent's end. So a
 * thread in the child reports the one and looks out for the other. */
typedef struct control {
    pid_t parent;
    volatile uint32_t busy_milliseconds; /* it wraps, and is written whole on any processor */
    uint32_t milliseconds_seen;
    double busy_seconds;
} control;

void *process_share(size_t size) {
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANON, -1, 0);
    return memory == MAP_FAILED ? NULL : memory;
}

void process_unshare(void *memory, size_t size) {
    munmap(memory, size);
}

static uint64_t microseconds_on(clockid_t clock) {
    struct timespec time = {0, 0};
    clock_gettime(clock, &time);
    return (uint64_t)time.tv_sec * 1000000 + (uint64_t)time.tv_nsec / 1000;
}

static void *report_to_parent(void *context) {
    control *c = context;
    for (uint64_t most = 0; getppid() == c->parent; sleep_seconds(REPORT_SECONDS)) {
        uint64_t own = microseconds_on(CLOCK_THREAD_CPUTIME_ID);
        uint64_t all = microseconds_on(CLOCK_PROCESS_CPUTIME_ID);
        most = all > own + most ? all - own : most;
        c->busy_milliseconds = (uint32_t)(most / 1000);
    }
    raise(SIGKILL);
    return NULL;
}

static void start_reporting(control *c) {
    sigset_t all;
    sigset_t before;
    pthread_t thread;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    /* Without the thread, a busy child counts as blocked, and hangs are still seen. */
    if (pthread_create(&thread, NULL, report_to_parent, c) == 0) {
        pthread_detach(thread);
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

static _Noreturn void be_child(control *c, const process_plan *plan) {
    refined_end_with_parent();
    /* Ctrl-C reaches the children too, and their end would look like a crash. */
    signal(SIGINT, SIG_IGN);
    signal(SIGTERM, SIG_IGN);
    signal(SIGHUP, SIG_IGN);
    if (plan->log != stderr) {
        int nowhere = open("/dev/null", O_RDWR);
        dup2(nowhere, STDIN_FILENO);
        dup2(nowhere, STDOUT_FILENO);
        dup2(plan->log ? fileno(plan->log) : nowhere, STDERR_FILENO);
        setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    }
    start_reporting(c);
    plan->job(plan->shared, (char *const *)plan->words, plan->file);
    abort();
}

bool process_start(process *p, const process_plan *plan) {
    control *c = process_share(sizeof *c);
    if (!c) {
        return false;
    }
    c->parent = getpid();
    fflush(NULL);
    pid_t id = fork();
    if (id == 0) {
        be_child(c, plan);
    }
    if (id < 0) {
        process_unshare(c, sizeof *c);
        return false;
    }
    *p = (process){.running = true, .handle = id, .control = c};
    return true;
}

static const char *fault_named(int number) {
    switch (number) {
    case SIGSEGV: return "segmentation fault";
    case SIGBUS: return "bus error";
    case SIGFPE: return "arithmetic error";
    case SIGILL: return "illegal instruction";
    case SIGTRAP: return "trap";
    case SIGABRT: return "abort";
    case SIGKILL: return "killed";
    default: return "signal";
    }
}

static void reap(process *p, int options) {
    int status = 0;
    pid_t ended = 0;
    do {
        ended = waitpid((pid_t)p->handle, &status, options);
    } while (ended < 0 && errno == EINTR);
    if (ended == 0) {
        return;
    }
    process_unshare(p->control, sizeof(control));
    if (WIFSIGNALED(status)) {
        *p = (process){.status = 128 + WTERMSIG(status),
                       .fault = fault_named(WTERMSIG(status)),
                       .lost_reader = WTERMSIG(status) == SIGPIPE};
    } else {
        *p = (process){.status = WEXITSTATUS(status)};
    }
}

bool process_poll(process *p) {
    if (p->running) {
        reap(p, WNOHANG);
    }
    return p->running;
}

void process_kill(process *p) {
    if (p->running) {
        kill((pid_t)p->handle, SIGKILL);
        reap(p, 0);
    }
}

double process_busy_seconds(const process *p) {
    control *c = p->control;
    uint32_t reported = c->busy_milliseconds;
    c->busy_seconds += (reported - c->milliseconds_seen) / 1e3;
    c->milliseconds_seen = reported;
    return c->busy_seconds;
}

bool process_is_runnable(const process *p) {
    return refined_is_runnable((long)p->handle);
}

#endif
