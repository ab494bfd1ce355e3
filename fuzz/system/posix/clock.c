#include "fuzz/system/posix/wanted.h"

#include "fuzz/system/clock.h"

#ifndef _WIN32

#include <time.h>

double seconds_now(void) {
    struct timespec now = {0, 0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

void sleep_seconds(double seconds) {
    time_t whole = (time_t)seconds;
    struct timespec length = {whole, (long)((seconds - (double)whole) * 1e9)};
    nanosleep(&length, NULL);
}

#endif
