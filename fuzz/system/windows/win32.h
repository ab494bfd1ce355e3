/* What the files here share. They call the "A" functions, which the program's manifest turns to
 * UTF-8. */
#ifndef FERRY_FUZZ_SYSTEM_WINDOWS_WIN32_H
#define FERRY_FUZZ_SYSTEM_WINDOWS_WIN32_H

#define WIN32_LEAN_AND_MEAN
#include <errno.h>
#include <io.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <windows.h>

/* Sets errno from the latest error, and returns false. */
static inline bool fail_as_last_error(void) {
    switch (GetLastError()) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_DRIVE:
    case ERROR_BAD_NETPATH: errno = ENOENT; break;
    case ERROR_ACCESS_DENIED:
    case ERROR_WRITE_PROTECT:
    case ERROR_SHARING_VIOLATION: errno = EACCES; break;
    case ERROR_ALREADY_EXISTS:
    case ERROR_FILE_EXISTS: errno = EEXIST; break;
    case ERROR_DISK_FULL: errno = ENOSPC; break;
    case ERROR_DIRECTORY: errno = ENOTDIR; break;
    case ERROR_DIR_NOT_EMPTY: errno = ENOTEMPTY; break;
    case ERROR_FILENAME_EXCED_RANGE: errno = ENAMETOOLONG; break;
    case ERROR_NOT_ENOUGH_MEMORY:
    case ERROR_COMMITMENT_LIMIT: errno = ENOMEM; break;
    case ERROR_INVALID_NAME: errno = EINVAL; break;
    default: errno = EIO; break;
    }
    return false;
}

static inline HANDLE handle_of(FILE *stream) {
    return (HANDLE)_get_osfhandle(_fileno(stream));
}

static inline double busy_seconds_of(HANDLE handle) {
    FILETIME unused;
    FILETIME times[2] = {{0, 0}, {0, 0}};
    GetProcessTimes(handle, &unused, &unused, &times[0], &times[1]);
    uint64_t ticks = 0;
    for (int i = 0; i < 2; i++) {
        ticks += (uint64_t)times[i].dwHighDateTime << 32 | times[i].dwLowDateTime;
    }
    return (double)ticks / 1e7;
}

/* Runs the job and never returns, if these are the arguments that process_start gives. */
void run_job_if_child(int argc, char **argv);

#endif
