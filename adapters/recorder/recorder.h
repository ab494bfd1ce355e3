/* What the recorder's two files share. */
#ifndef FERRY_RECORDER_PRIVATE_H
#define FERRY_RECORDER_PRIVATE_H

#include "adapters/recorder/ferry_recorder.h"

#define RECORDER_MAX_RUNS 8

/* Equal observations that are not written yet: reads, or with `output` set, gets. */
typedef struct recorder_run {
    const ferry_output *output;
    uint32_t port;
    uint32_t address;
    uint32_t width;
    uint32_t value;
    uint32_t count;
} recorder_run;

struct ferry_recorder {
    FILE *file;
    const ferry_device *description;
    ferry_error error;
    bool started;
    ferry_time latest;  /* that the device has been given */
    ferry_time written; /* that the trace has reached */
    recorder_run runs[RECORDER_MAX_RUNS];
    uint32_t run_count;
    bool run_acts; /* there is one run, of something that changes the device */

    ferry_device wrapper;
    const ferry_device *wrapped;
    void *instance;
    const char *const *data_names;
};

/* As in ferry's devices, a time of 2^63 or more, such as FERRY_NEVER, is in the past. */
static inline ferry_time recorder_time_or_zero(ferry_time now) {
    return now <= INT64_MAX ? now : 0;
}

/* ferry_recorder_start, with the options of `device`. */
void ferry_recorder_start_as(ferry_recorder *recorder, const ferry_device *device,
                             const ferry_setting *settings, const char *const *data_names);
/* Moves the clock on to `now`, unless it is there already, and returns it. */
ferry_time ferry_recorder_clock(ferry_recorder *recorder, ferry_time now);
/* Ends the recording, keeping what came before. */
void ferry_recorder_fail(ferry_recorder *recorder, ferry_error error);

#endif
