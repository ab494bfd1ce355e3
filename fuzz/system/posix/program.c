#include "fuzz/system/posix/wanted.h"

#include "fuzz/system/program.h"

#ifndef _WIN32

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

/* A keeper is a shell that tidies up when its standard input ends. Only this process can write to
 * that, so it ends when this process does, even by SIGKILL. */
#define KEEPER(tidying) "trap '' HUP INT QUIT TERM; read -r line; " tidying

enum { NOWHERE = -1, DESCRIPTORS_CLOSED = 256 };

extern char **environ; /* NOLINT(readability-redundant-declaration): not every system has it */

struct program {
    pid_t keeper; /* it leads the process group, and keeps that number from being used again */
    pid_t shell;  /* 0 once it has ended */
    int lifeline;
    int input;
    int output;
    char ending[80];
};

static char folder[4096];

static void close_end(int *end) {
    if (*end != NOWHERE) {
        int cause = errno;
        close(*end);
        errno = cause;
    }
    *end = NOWHERE;
}

/* Neither end is inherited, nor takes the place of a standard stream that is closed. */
static bool open_pipe(int *reading, int *writing) {
    int ends[2];
    if (pipe(ends) != 0) {
        return false;
    }
    *reading = fcntl(ends[0], F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    *writing = fcntl(ends[1], F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    close_end(&ends[0]);
    close_end(&ends[1]);
    return *reading != NOWHERE && *writing != NOWHERE;
}

static void plan_descriptors(posix_spawn_file_actions_t *actions, int input, int output) {
    posix_spawn_file_actions_adddup2(actions, input, STDIN_FILENO);
    if (output != NOWHERE) {
        posix_spawn_file_actions_adddup2(actions, output, STDOUT_FILENO);
    } else {
        posix_spawn_file_actions_addopen(actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
        posix_spawn_file_actions_adddup2(actions, STDOUT_FILENO, STDERR_FILENO);
    }
    for (int other = STDERR_FILENO + 1; other < DESCRIPTORS_CLOSED; other++) {
        if (fcntl(other, F_GETFD) == 0) {
            posix_spawn_file_actions_addclose(actions, other);
        }
    }
}

/* Starts a shell in a process group, or in a new one for 0. Returns 0 if it fails. */
static pid_t start_shell(const char *script, const char *argument, pid_t group, int input,
                         int output) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    plan_descriptors(&actions, input, output);

    /* What this process ignores or blocks would otherwise be passed on. */
    static const int restored[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGPIPE, SIGXFSZ};
    sigset_t signals;
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    sigemptyset(&signals);
    posix_spawnattr_setsigmask(&attributes, &signals);
    for (size_t i = 0; i < sizeof restored / sizeof restored[0]; i++) {
        sigaddset(&signals, restored[i]);
    }
    posix_spawnattr_setsigdefault(&attributes, &signals);
    posix_spawnattr_setpgroup(&attributes, group);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF |
                                              POSIX_SPAWN_SETSIGMASK);

    const char *words[] = {"sh", "-c", script, "sh", argument, NULL};
    pid_t id = 0;
    int cause = posix_spawn(&id, "/bin/sh", &actions, &attributes, (char *const *)words, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    errno = cause;
    return cause == 0 ? id : 0;
}

static pid_t start_keeper(const char *script, const char *argument, int *lifeline) {
    int held = NOWHERE;
    pid_t id = open_pipe(&held, lifeline) ? start_shell(script, argument, 0, held, NOWHERE) : 0;
    close_end(&held);
    return id;
}

program *program_start(const char *command) {
    program *p = malloc(sizeof *p);
    if (!p) {
        return NULL;
    }
    int its_input = NOWHERE;
    int its_output = NOWHERE;
    *p = (program){.lifeline = NOWHERE, .input = NOWHERE, .output = NOWHERE};
    p->keeper = start_keeper(KEEPER("kill -s KILL 0"), NULL, &p->lifeline);
    if (p->keeper != 0 && open_pipe(&its_input, &p->input) && open_pipe(&p->output, &its_output)) {
        p->shell = start_shell(command, NULL, p->keeper, its_input, its_output);
    }
    close_end(&its_input);
    close_end(&its_output);
    if (p->shell == 0) {
        int cause = errno;
        program_kill(p);
        errno = cause;
        return NULL;
    }
    return p;
}

static void kill_and_reap(pid_t id) {
    if (id != 0) {
        kill(id, SIGKILL);
        while (waitpid(id, NULL, 0) < 0 && errno == EINTR) {
        }
    }
}

void program_kill(program *p) {
    if (p->keeper != 0) {
        kill(-p->keeper, SIGKILL);
    }
    kill_and_reap(p->shell);
    kill_and_reap(p->keeper);
    close_end(&p->lifeline);
    close_end(&p->input);
    close_end(&p->output);
    free(p);
}

bool program_send(program *p, const char *bytes, size_t size) {
    /* Only for now, since a closed standard output must still end this process. */
    void (*before)(int) = signal(SIGPIPE, SIG_IGN);
    while (size != 0) {
        ssize_t written = write(p->input, bytes, size);
        if (written < 0 && errno != EINTR) {
            break;
        }
        bytes += written > 0 ? written : 0;
        size -= written > 0 ? (size_t)written : 0;
    }
    signal(SIGPIPE, before);
    return size == 0;
}

void program_close_input(program *p) {
    close_end(&p->input);
}

bool program_receive(program *p, char *bytes, size_t *size, int milliseconds) {
    size_t capacity = *size;
    *size = 0;
    if (poll(&(struct pollfd){.fd = p->output, .events = POLLIN}, 1, milliseconds) <= 0) {
        return true;
    }
    ssize_t got = read(p->output, bytes, capacity);
    *size = got > 0 ? (size_t)got : 0;
    return got > 0 || (got < 0 && errno == EINTR);
}

const char *program_ending(program *p) {
    int status = 0;
    if (p->shell != 0 && waitpid(p->shell, &status, WNOHANG) == p->shell) {
        p->shell = 0;
        if (WIFSIGNALED(status)) {
            snprintf(p->ending, sizeof p->ending, "died (%s)", strsignal(WTERMSIG(status)));
        } else {
            snprintf(p->ending, sizeof p->ending, "exited with status %d", WEXITSTATUS(status));
        }
    }
    return p->shell == 0 ? p->ending : NULL;
}

const char *program_folder_choose(const char *variable) {
    const char *named = getenv("TMPDIR");
    char *parent = named ? realpath(named, NULL) : NULL; /* the program may change its folder */
    struct timespec now = {0, 0};
    clock_gettime(CLOCK_REALTIME, &now);
    snprintf(folder, sizeof folder, "%s/ferry-data-%ld-%ld", parent ? parent : "/tmp",
             (long)getpid(), (long)now.tv_nsec);
    free(parent);
    setenv(variable, folder, 1);
    return folder;
}

bool program_folder_make(void) {
    int lifeline = NOWHERE; /* it stays open */
    pid_t keeper = start_keeper(KEEPER("command -p rm -rf -- \"$1\""), folder, &lifeline);
    if (keeper != 0 && mkdir(folder, S_IRWXU) == 0) {
        return true;
    }
    int cause = errno;
    kill_and_reap(keeper); /* a folder of that name is someone else's */
    close_end(&lifeline);
    errno = cause;
    return false;
}

FILE *program_file_create(const char *path) {
    return fopen(path, "wb");
}

#endif
