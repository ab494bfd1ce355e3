#include "fuzz/system/self.h"

#ifdef _WIN32

#include "fuzz/system/windows/win32.h"

#include "fuzz/system/files.h"

#include <fcntl.h>
#include <stdlib.h>

#ifdef __MINGW32__
/* The shell leaves wildcards to the program. */
int _dowildcard = -1; /* NOLINT(bugprone-reserved-identifier): the start-up code reads it */
#endif

static UINT console_code_page;
static void (*volatile tidy_up)(void);
static volatile sig_atomic_t *volatile interrupt_flag;
static void (*volatile busy_tick)(void);

static void restore_console(void) {
    if (console_code_page != 0) {
        SetConsoleOutputCP(console_code_page);
    }
}

static BOOL WINAPI hear_interrupt(DWORD kind) {
    if (interrupt_flag) {
        *interrupt_flag = 1;
        /* When the console closes, the process ends as soon as this returns. */
        Sleep(kind == CTRL_C_EVENT || kind == CTRL_BREAK_EVENT ? 0 : INFINITE);
        return TRUE;
    }
    if (tidy_up) {
        tidy_up();
    }
    restore_console();
    return FALSE;
}

void self_begin(int argc, char **argv) {
    _setmode(_fileno(stdin), _O_BINARY);
    _setmode(_fileno(stdout), _O_BINARY);
    _setmode(_fileno(stderr), _O_BINARY);
    setvbuf(stderr, NULL, _IONBF, 0);
    SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOOPENFILEERRORBOX);
    run_job_if_child(argc, argv);
    console_code_page = GetConsoleOutputCP();
    SetConsoleOutputCP(CP_UTF8);
    atexit(restore_console);
    SetConsoleCtrlHandler(hear_interrupt, TRUE);
}

char *self_path(void) {
    static char path[3 * 32768];
    return GetModuleFileNameA(NULL, path, sizeof path) ? path_resolve(path) : NULL;
}

long self_id(void) {
    return (long)GetCurrentProcessId();
}

bool self_is_debugged(void) {
    return IsDebuggerPresent();
}

void self_tidy_at_ending(void (*tidy)(void)) {
    tidy_up = tidy;
}

void self_note_interrupts(volatile sig_atomic_t *flag) {
    interrupt_flag = flag;
}

static LONG WINAPI end_with_code(EXCEPTION_POINTERS *fault) {
    TerminateProcess(GetCurrentProcess(), fault->ExceptionRecord->ExceptionCode);
    return EXCEPTION_EXECUTE_HANDLER;
}

void self_end_quietly_on_faults(void) {
    SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOOPENFILEERRORBOX | SEM_NOGPFAULTERRORBOX);
    SetUnhandledExceptionFilter(end_with_code);
}

static DWORD WINAPI count_busy_seconds(void *unused) {
    (void)unused;
    for (double ticked = busy_seconds_of(GetCurrentProcess());; Sleep(100)) {
        double now = busy_seconds_of(GetCurrentProcess());
        void (*tick)(void) = busy_tick;
        if (now >= ticked + 1) {
            ticked = now;
            if (tick) {
                tick();
            }
        }
    }
    return 0;
}

void self_tick_while_busy(void (*tick)(void)) {
    static HANDLE counter;
    busy_tick = tick;
    counter = counter ? counter : CreateThread(NULL, 0, count_busy_seconds, NULL, 0, NULL);
}

void self_end(int status) {
    restore_console();
    TerminateProcess(GetCurrentProcess(), (UINT)status);
    abort();
}

void self_become(const char *path, char **argv) {
    (void)path;
    (void)argv;
    errno = ENOSYS;
}

#endif
