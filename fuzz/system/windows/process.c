#include "fuzz/system/process.h"

#ifdef _WIN32

#include "fuzz/system/windows/win32.h"

#include "fuzz/system/self.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#define CHILD_FLAG "--child-of-ferry"

/* It comes ahead of shared memory, and keeps that aligned. */
typedef union share_header {
    HANDLE mapping;
    char room[64];
} share_header;

/* What a child is told. It inherits the handles, which keep their values. */
typedef struct control {
    uintptr_t job; /* from run_job_if_child, since the child may be loaded elsewhere */
    HANDLE shared;
    HANDLE file;
    size_t word_count;
    char words[];
} control;

static SECURITY_ATTRIBUTES inheritable = {sizeof inheritable, NULL, TRUE};

static void *view_of(HANDLE mapping) {
    share_header *header = MapViewOfFile(mapping, FILE_MAP_WRITE, 0, 0, 0);
    return header ? header + 1 : NULL;
}

static HANDLE mapping_of(void *memory) {
    return ((share_header *)memory - 1)->mapping;
}

void *process_share(size_t size) {
    uint64_t whole = sizeof(share_header) + (uint64_t)size;
    HANDLE mapping = CreateFileMappingA(INVALID_HANDLE_VALUE, &inheritable, PAGE_READWRITE,
                                        (DWORD)(whole >> 32), (DWORD)whole, NULL);
    share_header *memory = mapping ? view_of(mapping) : NULL;
    if (!memory) {
        fail_as_last_error();
        return NULL;
    }
    memory[-1].mapping = mapping;
    return memory;
}

void process_unshare(void *memory, size_t size) {
    (void)size;
    CloseHandle(mapping_of(memory));
    UnmapViewOfFile((share_header *)memory - 1);
}

static BOOL WINAPI ignore_interrupt(DWORD kind) {
    (void)kind;
    return TRUE;
}

void run_job_if_child(int argc, char **argv) {
    if (argc != 3 || strcmp(argv[1], CHILD_FLAG) != 0) {
        return;
    }
    control *c = view_of((HANDLE)(uintptr_t)strtoul(argv[2], NULL, 10));
    char **words = c ? calloc(c->word_count + 1, sizeof *words) : NULL;
    if (!words) {
        return;
    }
    /* Ctrl-C reaches the children too, and their end would look like a crash. */
    SetConsoleCtrlHandler(ignore_interrupt, TRUE);
    /* A dialog would wait for someone, and look like a hang. */
    self_end_quietly_on_faults();
    _set_error_mode(_OUT_TO_STDERR);
    char *word = c->words;
    for (size_t i = 0; i < c->word_count; i++, word += strlen(word) + 1) {
        words[i] = word;
    }
    FILE *file =
        c->file ? _fdopen(_open_osfhandle((intptr_t)c->file, _O_APPEND | _O_BINARY), "ab") : NULL;
    process_job job = (process_job)((uintptr_t)run_job_if_child + c->job);
    job(c->shared ? view_of(c->shared) : NULL, words, file);
    abort();
}

static HANDLE bequeathed(FILE *stream) {
    SetHandleInformation(handle_of(stream), HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
    return handle_of(stream);
}

static control *control_for(const process_plan *plan) {
    size_t size = 0;
    for (const char *const *word = plan->words; *word; word++) {
        size += strlen(*word) + 1;
    }
    control *c = process_share(sizeof *c + size);
    if (!c) {
        return NULL;
    }
    c->job = (uintptr_t)plan->job - (uintptr_t)run_job_if_child;
    c->shared = plan->shared ? mapping_of(plan->shared) : NULL;
    c->file = plan->file ? bequeathed(plan->file) : NULL;
    for (char *at = c->words; plan->words[c->word_count]; at += strlen(at) + 1) {
        const char *word = plan->words[c->word_count++];
        memcpy(at, word, strlen(word) + 1);
    }
    return c;
}

/* Whatever is in it is killed when this process ends, and so closes it. The keeper of a
 * program's folder must outlast that, and breaks away. */
static HANDLE family(void) {
    static HANDLE job;
    if (!job) {
        JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits = {.BasicLimitInformation.LimitFlags =
                                                           JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE |
                                                           JOB_OBJECT_LIMIT_BREAKAWAY_OK};
        job = CreateJobObjectA(NULL, NULL);
        SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof limits);
    }
    return job;
}

static bool create(control *c, FILE *log, PROCESS_INFORMATION *made) {
    static WCHAR program[32768];
    WCHAR line[64];
    char narrow[sizeof line / sizeof line[0]];
    GetModuleFileNameW(NULL, program, sizeof program / sizeof program[0]);
    snprintf(narrow, sizeof narrow, "ferry " CHILD_FLAG " %lu",
             (unsigned long)(uintptr_t)mapping_of(c));
    MultiByteToWideChar(CP_UTF8, 0, narrow, -1, line, sizeof narrow);

    HANDLE nowhere =
        CreateFileA("NUL", GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_WRITE,
                    &inheritable, OPEN_EXISTING, 0, NULL);
    STARTUPINFOW startup = {.cb = sizeof startup,
                            .dwFlags = STARTF_USESTDHANDLES,
                            .hStdInput = log == stderr ? bequeathed(stdin) : nowhere,
                            .hStdOutput = log == stderr ? bequeathed(stdout) : nowhere,
                            .hStdError = log ? bequeathed(log) : nowhere};
    bool created = CreateProcessW(program, line, NULL, NULL, TRUE, CREATE_SUSPENDED, NULL, NULL,
                                  &startup, made) ||
                   fail_as_last_error();
    CloseHandle(nowhere);
    return created;
}

bool process_start(process *p, const process_plan *plan) {
    fflush(NULL);
    control *c = control_for(plan);
    if (!c) {
        return false;
    }
    PROCESS_INFORMATION made;
    bool created = create(c, plan->log, &made);
    process_unshare(c, 0);
    if (created) {
        AssignProcessToJobObject(family(), made.hProcess);
        ResumeThread(made.hThread);
        CloseHandle(made.hThread);
        *p = (process){.running = true, .handle = (intptr_t)made.hProcess};
    }
    return created;
}

static const char *fault_named(DWORD code) {
    switch (code) {
    case 0xC0000005: return "access violation";
    case 0xC00000FD: return "stack overflow";
    case 0xC0000094: return "division by zero";
    case 0xC000001D: return "illegal instruction";
    case 0xC0000374: return "heap corruption";
    case 0xC0000409: return "abort";
    case 0x80000003: return "trap";
    default: return "unhandled exception";
    }
}

static void reap(process *p, DWORD milliseconds) {
    HANDLE handle = (HANDLE)p->handle;
    DWORD code = 0;
    if (WaitForSingleObject(handle, milliseconds) == WAIT_TIMEOUT) {
        return;
    }
    GetExitCodeProcess(handle, &code);
    CloseHandle(handle);
    *p = code > 255 ? (process){.status = 255, .fault = fault_named(code)}
                    : (process){.status = (int)code};
}

bool process_poll(process *p) {
    if (p->running) {
        reap(p, 0);
    }
    return p->running;
}

void process_kill(process *p) {
    if (p->running) {
        TerminateProcess((HANDLE)p->handle, 255);
        reap(p, INFINITE);
    }
}

double process_busy_seconds(const process *p) {
    return busy_seconds_of((HANDLE)p->handle);
}

bool process_is_runnable(const process *p) {
    (void)p;
    return false;
}

#endif
