#include "fuzz/cli/child.h"

#include "fuzz/cli/cli.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { STARTING_PATIENCE_SECONDS = 10, MAX_LOG_BYTES = 16 << 20 };
/* A longer gap between two polls means that this process was stopped too. */
#define LONGEST_POLL_SECONDS 0.1

volatile sig_atomic_t interrupted;

static const int interrupts[] = {SIGINT, SIGTERM, SIGHUP};

static void note_interrupt(int number) {
    (void)number;
    interrupted = 1;
}

static void handle_interrupts(void (*handler)(int)) {
    for (size_t i = 0; i < FERRY_COUNT(interrupts); i++) {
        if (signal(interrupts[i], handler) == SIG_IGN) {
            signal(interrupts[i], SIG_IGN);
        }
    }
}

void catch_interrupts(void) {
    handle_interrupts(note_interrupt);
}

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

FILE *child_log_open(void) {
    FILE *log = tmpfile();
    if (!log || fcntl(fileno(log), F_SETFL, O_APPEND) != 0) {
        exit(cli_fail("cannot make a temporary file: %s", strerror(errno)));
    }
    return log;
}

bool child_fork(child *c, const heartbeat *beat, FILE *log) {
    fflush(NULL);
    *c = (child){.beat = beat, .log = log == stderr ? NULL : log, .polled_at = seconds_now()};
    c->started_late = interrupted;
    c->pid = fork();
    if (c->pid < 0) {
        exit(cli_fail("cannot start a process: %s", strerror(errno)));
    }
    if (c->pid != 0) {
        return false;
    }
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    /* Ctrl-C reaches the children too. They ignore it, or their end would look like a crash. */
    handle_interrupts(SIG_IGN);
    if (log != stderr) {
        int nowhere = open("/dev/null", O_RDWR);
        dup2(nowhere, STDIN_FILENO);
        dup2(nowhere, STDOUT_FILENO);
        dup2(log ? fileno(log) : nowhere, STDERR_FILENO);
    }
    return true;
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

/* Only a log's end is ever read, and a plugin may print at every call. */
static void bound_log(const child *c) {
    struct stat status;
    if (c->log && fstat(fileno(c->log), &status) == 0 && status.st_size > MAX_LOG_BYTES) {
        (void)!ftruncate(fileno(c->log), 0);
    }
}

/* On a busy machine, a child that uses no processor may only be waiting for one. */
static bool is_runnable(const child *c) {
    char line[256];
    snprintf(line, sizeof line, "/proc/%ld/stat", (long)c->pid);
    FILE *status = fopen(line, "rb");
    if (!status) {
        return false;
    }
    const char *after_name = fgets(line, sizeof line, status) ? strrchr(line, ')') : NULL;
    fclose(status);
    return after_name && strncmp(after_name, ") R", 3) == 0;
}

static void count_time(child *c) {
    clockid_t clock = 0;
    double cpu = clock_getcpuclockid(c->pid, &clock) == 0 ? seconds_on(clock) : 0;
    double now = seconds_now();
    double passed = now - c->polled_at;
    double used = cpu - c->cpu_when_polled;
    c->polled_at = now;
    c->cpu_when_polled = cpu;
    if (!c->beat || !c->beat->running || c->beat->steps != c->steps_seen) {
        c->steps_seen = c->beat ? c->beat->steps : 0;
        c->busy_seconds = c->idle_seconds = 0;
        bound_log(c);
    } else if (used > passed / 20 || is_runnable(c)) {
        c->busy_seconds += used;
    } else {
        c->idle_seconds += passed < LONGEST_POLL_SECONDS ? passed : LONGEST_POLL_SECONDS;
    }
}

child_state child_poll(child *c, double patience) {
    if (reap(c, WNOHANG)) {
        return CHILD_ENDED;
    }
    count_time(c);
    patience = c->beat && c->beat->starting ? STARTING_PATIENCE_SECONDS : patience;
    if (c->busy_seconds < patience && c->idle_seconds < 2 * patience + LONGEST_POLL_SECONDS) {
        return CHILD_RUNNING;
    }
    child_kill(c);
    return CHILD_HUNG;
}

child_state child_wait_a_while(child *c, double patience, double seconds) {
    double end = seconds_now() + seconds;
    child_state state = CHILD_RUNNING;
    while ((state = child_poll(c, patience)) == CHILD_RUNNING && c->polled_at < end) {
        if (interrupted && !c->started_late) {
            child_kill(c);
            return CHILD_ENDED;
        }
        sleep_seconds(0.001);
    }
    return state;
}

child_state child_wait(child *c, double patience) {
    return child_wait_a_while(c, patience, HUGE_VAL);
}
