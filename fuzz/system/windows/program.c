#include "fuzz/system/program.h"

#ifdef _WIN32

#include "fuzz/system/windows/win32.h"

#include <stdlib.h>
#include <string.h>
#include <winioctl.h>

enum { PIPE_BYTES = 1 << 16, KILL_MILLISECONDS = 2000 };

struct program {
    HANDLE job; /* closing it kills all that is in it */
    HANDLE shell;
    HANDLE input;
    HANDLE output;
    OVERLAPPED reading;
    char ending[80];
};

static SECURITY_ATTRIBUTES inheritable = {sizeof inheritable, NULL, TRUE};
static char folder[4 * MAX_PATH];
static const char *folder_variable;

static void close_handle(HANDLE *handle) {
    if (*handle && *handle != INVALID_HANDLE_VALUE) {
        CloseHandle(*handle);
    }
    *handle = NULL;
}

static HANDLE open_nowhere(void) {
    return CreateFileA("NUL", GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_WRITE, &inheritable,
                       OPEN_EXISTING, 0, NULL);
}

static bool open_input(HANDLE *theirs, HANDLE *ours) {
    return CreatePipe(theirs, ours, NULL, PIPE_BYTES) &&
           SetHandleInformation(*theirs, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
}

/* Only a pipe with a name can be read with a time limit. */
static bool open_output(HANDLE *theirs, HANDLE *ours) {
    static unsigned count;
    char name[64];
    snprintf(name, sizeof name, "\\\\.\\pipe\\ferry-%lu-%u", GetCurrentProcessId(), count++);
    *ours = CreateNamedPipeA(
        name, PIPE_ACCESS_INBOUND | FILE_FLAG_OVERLAPPED | FILE_FLAG_FIRST_PIPE_INSTANCE,
        PIPE_TYPE_BYTE | PIPE_REJECT_REMOTE_CLIENTS, 1, PIPE_BYTES, PIPE_BYTES, 0, NULL);
    if (*ours != INVALID_HANDLE_VALUE) {
        *theirs = CreateFileA(name, GENERIC_WRITE | FILE_READ_ATTRIBUTES, 0, &inheritable,
                              OPEN_EXISTING, 0, NULL);
    }
    return *theirs && *theirs != INVALID_HANDLE_VALUE;
}

static HANDLE copy_of_standard_error(void) {
    HANDLE self = GetCurrentProcess();
    HANDLE copy = NULL;
    return DuplicateHandle(self, handle_of(stderr), self, &copy, 0, TRUE, DUPLICATE_SAME_ACCESS)
               ? copy
               : open_nowhere();
}

/* The shell inherits the three streams, and no other handle. */
static bool start_shell(const char *command, HANDLE streams[3], DWORD flags,
                        PROCESS_INFORMATION *made) {
    char system_folder[MAX_PATH] = "";
    GetSystemDirectoryA(system_folder, sizeof system_folder);
    size_t size = strlen(system_folder) + strlen(command) + 32;
    char *line = malloc(size);
    SIZE_T list_size = 0;
    InitializeProcThreadAttributeList(NULL, 1, 0, &list_size);
    STARTUPINFOEXA startup = {.StartupInfo = {.cb = sizeof startup,
                                              .dwFlags = STARTF_USESTDHANDLES,
                                              .hStdInput = streams[0],
                                              .hStdOutput = streams[1],
                                              .hStdError = streams[2]},
                              .lpAttributeList = malloc(list_size)};
    bool started = false;
    if (line && startup.lpAttributeList &&
        InitializeProcThreadAttributeList(startup.lpAttributeList, 1, 0, &list_size)) {
        snprintf(line, size, "\"%s\\cmd.exe\" /d /s /c \"%s\"", system_folder, command);
        started =
            UpdateProcThreadAttribute(startup.lpAttributeList, 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST,
                                      streams, 3 * sizeof(HANDLE), NULL, NULL) &&
            CreateProcessA(NULL, line, NULL, NULL, TRUE,
                           flags | CREATE_NEW_PROCESS_GROUP | EXTENDED_STARTUPINFO_PRESENT, NULL,
                           NULL, &startup.StartupInfo, made);
        DeleteProcThreadAttributeList(startup.lpAttributeList);
    }
    free(startup.lpAttributeList);
    free(line);
    return started;
}

static void close_streams(HANDLE streams[3]) {
    for (int i = 0; i < 3; i++) {
        close_handle(&streams[i]);
    }
}

program *program_start(const char *command) {
    program *p = calloc(1, sizeof *p);
    if (!p) {
        return NULL;
    }
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits = {.BasicLimitInformation.LimitFlags =
                                                       JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE |
                                                       JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION};
    HANDLE streams[3] = {NULL, NULL, copy_of_standard_error()};
    PROCESS_INFORMATION made = {0};
    p->job = CreateJobObjectA(NULL, NULL);
    p->reading.hEvent = CreateEventA(NULL, TRUE, FALSE, NULL);
    bool started = (p->job && p->reading.hEvent &&
                    SetInformationJobObject(p->job, JobObjectExtendedLimitInformation, &limits,
                                            sizeof limits) &&
                    open_input(&streams[0], &p->input) && open_output(&streams[1], &p->output) &&
                    start_shell(command, streams, CREATE_SUSPENDED, &made) &&
                    AssignProcessToJobObject(p->job, made.hProcess)) ||
                   fail_as_last_error();
    close_streams(streams);
    p->shell = made.hProcess;
    if (started) {
        ResumeThread(made.hThread);
    } else {
        program_kill(p);
    }
    close_handle(&made.hThread);
    return started ? p : NULL;
}

void program_kill(program *p) {
    if (p->shell) {
        TerminateJobObject(p->job, 1);
        TerminateProcess(p->shell, 1); /* it may never have got into the job */
        WaitForSingleObject(p->shell, KILL_MILLISECONDS);
    }
    close_handle(&p->job);
    close_handle(&p->shell);
    close_handle(&p->input);
    close_handle(&p->output);
    close_handle(&p->reading.hEvent);
    free(p);
}

bool program_send(program *p, const char *bytes, size_t size) {
    DWORD written = 0;
    return WriteFile(p->input, bytes, (DWORD)size, &written, NULL) && written == size;
}

void program_close_input(program *p) {
    close_handle(&p->input);
}

bool program_receive(program *p, char *bytes, size_t *size, int milliseconds) {
    DWORD capacity = (DWORD)*size;
    DWORD got = 0;
    *size = 0;
    if (!ReadFile(p->output, bytes, capacity, NULL, &p->reading)) {
        if (GetLastError() != ERROR_IO_PENDING) {
            return false;
        }
        if (WaitForSingleObject(p->reading.hEvent, (DWORD)milliseconds) == WAIT_TIMEOUT) {
            CancelIo(p->output);
        }
    }
    bool open = GetOverlappedResult(p->output, &p->reading, &got, TRUE) ||
                GetLastError() == ERROR_OPERATION_ABORTED;
    *size = got;
    return open;
}

const char *program_ending(program *p) {
    DWORD code = 0;
    if (WaitForSingleObject(p->shell, 0) == WAIT_TIMEOUT) {
        return NULL;
    }
    GetExitCodeProcess(p->shell, &code);
    if (code >= 0x80000000) {
        snprintf(p->ending, sizeof p->ending, "died (exception %08lX)", code);
    } else {
        snprintf(p->ending, sizeof p->ending, "exited with status %lu", code);
    }
    return p->ending;
}

const char *program_folder_choose(const char *variable) {
    char parent[3 * MAX_PATH] = "";
    GetTempPathA(sizeof parent, parent);
    snprintf(folder, sizeof folder, "%sferry-data-%lu-%lu", parent, GetCurrentProcessId(),
             GetTickCount());
    SetEnvironmentVariableA(variable, folder);
    folder_variable = variable;
    return folder;
}

/* A shell removes the folder when its standard input ends, which is when this process does. It
 * tries for a while, since a file cannot go until the program that has it open has gone. */
static bool start_keeper(void) {
    char script[256];
    snprintf(script, sizeof script,
             "set /p line= & for /l %%i in (1,1,2000) do @if exist \"%%%s%%\" rd /s /q \"%%%s%%\"",
             folder_variable, folder_variable);
    HANDLE streams[3] = {NULL, open_nowhere(), open_nowhere()};
    HANDLE lifeline = NULL; /* it stays open */
    PROCESS_INFORMATION made = {0};
    bool started =
        (open_input(&streams[0], &lifeline) &&
         (start_shell(script, streams, CREATE_NO_WINDOW | CREATE_BREAKAWAY_FROM_JOB, &made) ||
          start_shell(script, streams, CREATE_NO_WINDOW, &made))) ||
        fail_as_last_error();
    close_streams(streams);
    close_handle(&made.hThread);
    close_handle(&made.hProcess);
    return started;
}

bool program_folder_make(void) {
    if (!CreateDirectoryA(folder, NULL)) {
        return fail_as_last_error();
    }
    if (!start_keeper()) {
        RemoveDirectoryA(folder);
        return false;
    }
    return true;
}

FILE *program_file_create(const char *path) {
    FILE *file = fopen(path, "wb");
    DWORD unused = 0;
    if (file) {
        DeviceIoControl(handle_of(file), FSCTL_SET_SPARSE, NULL, 0, NULL, 0, &unused, NULL);
    }
    return file;
}

#endif
