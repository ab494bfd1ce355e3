#include "fuzz/system/posix/wanted.h"

#include "fuzz/system/self.h"

#ifndef _WIN32

#include "fuzz/system/posix/refinements.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <unistd.h>

static const char *started_as = "";
static void (*tidy_up)(void);
static volatile sig_atomic_t *interrupt_flag;
static void (*busy_tick)(void);

void self_begin(int argc, char **argv) {
    started_as = argc > 0 ? argv[0] : "";
    signal(SIGXFSZ, SIG_IGN); /* so that a write past the limit fails, and is reported */
    signal(SIGCHLD, SIG_DFL); /* if it came ignored, a child's status would be lost */
}

/* Looks where the shell did. */
static char *find_on_path(const char *name) {
    for (const char *folder = getenv("PATH"); folder;) {
        int length = (int)strcspn(folder, ":");
        char path[4096];
        struct stat status;
        snprintf(path, sizeof path, "%.*s%s%s", length, folder, length ? "/" : "", name);
        if (stat(path, &status) == 0 && S_ISREG(status.st_mode) && access(path, X_OK) == 0) {
            return realpath(path, NULL);
        }
        folder = folder[length] == ':' ? folder + length + 1 : NULL;
    }
    return NULL;
}

char *self_path(void) {
    char *path = refined_own_path();
    if (path) {
        return path;
    }
    return strchr(started_as, '/') ? realpath(started_as, NULL) : find_on_path(started_as);
}

long self_id(void) {
    return (long)getpid();
}

bool self_is_debugged(void) {
    return refined_is_debugged();
}

/* A signal that came ignored, as under nohup, stays so. */
static void handle(int number, void (*handler)(int)) {
    struct sigaction action = {.sa_flags = SA_RESTART};
    struct sigaction before;
    action.sa_handler = handler;
    sigemptyset(&action.sa_mask);
    if (sigaction(number, NULL, &before) == 0 &&
        (before.sa_handler != SIG_IGN || number == SIGPROF)) {
        sigaction(number, &action, NULL);
    }
}

static void handle_interrupts(void (*handler)(int)) {
    handle(SIGINT, handler);
    handle(SIGTERM, handler);
    handle(SIGHUP, handler);
}

static void end_tidily(int number) {
    tidy_up();
    signal(number, SIG_DFL);
    raise(number);
}

void self_tidy_at_ending(void (*tidy)(void)) {
    tidy_up = tidy;
    handle_interrupts(end_tidily);
    handle(SIGPIPE, end_tidily);
}

static void note_interrupt(int number) {
    (void)number;
    *interrupt_flag = 1;
}

void self_note_interrupts(volatile sig_atomic_t *flag) {
    interrupt_flag = flag;
    handle_interrupts(note_interrupt);
}

void self_end_quietly_on_faults(void) {
    static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};
    for (size_t i = 0; i < sizeof faults / sizeof faults[0]; i++) {
        signal(faults[i], SIG_DFL);
    }
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    refined_forbid_core_file();
}

static void pass_tick(int number) {
    (void)number;
    busy_tick();
}

void self_tick_while_busy(void (*tick)(void)) {
    if (tick) {
        busy_tick = tick;
        handle(SIGPROF, pass_tick);
    }
    struct timeval period = {.tv_sec = tick != NULL};
    setitimer(ITIMER_PROF, &(struct itimerval){period, period}, NULL);
}

void self_end(int status) {
    _exit(status);
}

void self_become(const char *path, char **argv) {
    refined_fix_addresses();
    execv(path, argv);
}

#endif
