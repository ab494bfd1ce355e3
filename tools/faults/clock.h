/* A wrong clock: turns the host's time into the device's, and back. */
#ifndef FERRY_FAULTS_CLOCK_H
#define FERRY_FAULTS_CLOCK_H

#include "ferry/device.h"

typedef struct wrong_clock {
    uint64_t eighths;  /* of the right speed, or CLOCK_INSTANT */
    ferry_time origin; /* of the last reset, when the two times were equal */
    ferry_time host;
    ferry_time device;
} wrong_clock;

enum { CLOCK_INSTANT = 0, CLOCK_RIGHT = 8 };

/* Returns whether there is a clock of that name. */
bool clock_find(const char *name, uint64_t *eighths);
wrong_clock clock_start(uint64_t eighths, ferry_time now);
/* The time to give the device in a call that the host makes at `now`. */
ferry_time clock_to_device(wrong_clock *clock, ferry_time now);
/* The host's first time at which the device has reached `next`. */
ferry_time clock_to_host(const wrong_clock *clock, ferry_time next);

#endif
