/* Writes what a guest does to a device as a trace, for `ferry check` and `ferry run`.
 *
 * Open a recorder. Then either drive the device through ferry_recorder_wrap, or, if the emulator's
 * own device has no ferry_device, call ferry_recorder_start and report each access. Close it, and
 * look at the error.
 *
 * Reads that repeat with nothing happening in between are folded into `repeat`, even when several
 * processors take turns at polling. That changes their order, and loses nothing else. */
#ifndef FERRY_RECORDER_H
#define FERRY_RECORDER_H

#include "ferry/device.h"

#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ferry_recorder ferry_recorder;

/* `description` gives the names, registers and clock: usually ferry's own device of that kind, such
 * as ferry_nds_ipc_device. `file` stays the caller's. Returns NULL if there is no memory. */
ferry_recorder *ferry_recorder_open(FILE *file, const ferry_device *description);

/* Writes what is pending, flushes the file and frees the recorder. Returns the first error, if any
 * call had one. Recording stops at an error, and a wrapped device carries on unharmed. */
ferry_error ferry_recorder_close(ferry_recorder *recorder);

/* Returns a device that passes every call on to `device` and `instance`, and records it. Its `self`
 * is the recorder. Its `init` starts a case; a `load` is an error, since a trace cannot hold one.
 *
 * `data_names` is NULL, or has an entry for each of `device`'s options. For a data option that is
 * in use, that is how the trace names the data: a path, or a pattern such as "addresses:20000". */
const ferry_device *ferry_recorder_wrap(ferry_recorder *recorder, const ferry_device *device,
                                        void *instance, const char *const *data_names);

/* Starts a case: power-on, at time 0. `settings` is NULL for the defaults. It and `data_names` have
 * an entry for each of the description's options. */
void ferry_recorder_start(ferry_recorder *recorder, const ferry_setting *settings,
                          const char *const *data_names);

/* Each reports the call of the same name in ferry_device, once it has been made. */
void ferry_recorder_read(ferry_recorder *recorder, ferry_time now, uint32_t port, uint32_t address,
                         uint32_t width, uint32_t value);
void ferry_recorder_write(ferry_recorder *recorder, ferry_time now, uint32_t port, uint32_t address,
                          uint32_t width, uint32_t value);
void ferry_recorder_set(ferry_recorder *recorder, ferry_time now, const char *input,
                        const uint32_t *values, uint32_t value_count);
void ferry_recorder_get(ferry_recorder *recorder, ferry_time now, const char *output,
                        uint32_t offset, uint32_t value);
void ferry_recorder_reset(ferry_recorder *recorder, ferry_time now);

#ifdef __cplusplus
}
#endif

#endif
