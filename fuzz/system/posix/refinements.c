#include "fuzz/system/posix/wanted.h"

#include "fuzz/system/posix/refinements.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if defined(__linux__) && !defined(FERRY_PLAIN_POSIX)

#include <sys/personality.h>
#include <sys/prctl.h>

#define QUERY_PERSONALITY 0xFFFFFFFFUL

char *refined_own_path(void) {
    return realpath("/proc/self/exe", NULL);
}

bool refined_is_debugged(void) {
    FILE *status = fopen("/proc/self/status", "rb");
    bool traced = false;
    for (char line[256]; status && fgets(line, sizeof line, status);) {
        traced |= strncmp(line, "TracerPid:", 10) == 0 && strtol(line + 10, NULL, 10) != 0;
    }
    if (status) {
        fclose(status);
    }
    return traced;
}

bool refined_is_runnable(long process_id) {
    char line[256];
    snprintf(line, sizeof line, "/proc/%ld/stat", process_id);
    FILE *status = fopen(line, "rb");
    if (!status) {
        return false;
    }
    const char *after_name = fgets(line, sizeof line, status) ? strrchr(line, ')') : NULL;
    fclose(status);
    return after_name && strncmp(after_name, ") R", 3) == 0;
}

void refined_end_with_parent(void) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
}

void refined_forbid_core_file(void) {
    prctl(PR_SET_DUMPABLE, 0);
}

void refined_fix_addresses(void) {
    personality((unsigned long)personality(QUERY_PERSONALITY) | ADDR_NO_RANDOMIZE);
}

#else

char *refined_own_path(void) {
    return NULL;
}

bool refined_is_debugged(void) {
    return false;
}

bool refined_is_runnable(long process_id) {
    (void)process_id;
    return false;
}

void refined_end_with_parent(void) {}

void refined_forbid_core_file(void) {}

void refined_fix_addresses(void) {}

#endif
