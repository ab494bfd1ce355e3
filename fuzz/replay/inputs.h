/* Fuzzer inputs that hold records. Any bytes are a valid input, and a fault does not return. */
#ifndef FERRY_FUZZ_REPLAY_INPUTS_H
#define FERRY_FUZZ_REPLAY_INPUTS_H

#include "fuzz/engine/lockstep.h"

/* A state, image or host input: a header, some data, then records (fuzz/engine/record.h). */
typedef struct split_input {
    uint8_t device;      /* its place in fuzz/devices/list.h; an image has only one */
    uint8_t clock_at;    /* of a state: where in it the starting time is, or 0 to start at time 0 */
    const uint8_t *data; /* the header ends with its size, in two bytes, little-endian */
    size_t data_size;
    const uint8_t *records;
    size_t records_size;
} split_input;

#define SPLIT_HEADER_SIZE 4
#define SPLIT_MAX_DATA 0xFFFFU

split_input input_split(const uint8_t *bytes, size_t size);
/* Returns the size, or 0 if it does not fit. The parts must not lie in `bytes`. */
size_t input_join(const split_input *parts, uint8_t *bytes, size_t capacity);

/* A device with its oracle and profile. */
const subject *subject_of(const ferry_device *device);
const ferry_device *split_input_device(const split_input *parts);

/* Makes `*kept` the first time. Keeping it saves generating the same data again. */
lockstep *kept_lockstep(lockstep **kept, const ferry_device *code, const oracle *judge);
void run_records(lockstep *l, const uint8_t *bytes, size_t size);

/* Starts as all zeros, and serves one `code`. */
typedef struct unjudged_driver {
    lockstep *lockstep;
    oracle seat;
} unjudged_driver;

/* Runs the records on `code` alone. It stands in for the oracle, so nothing is compared. */
void drive_unjudged(unjudged_driver *driver, const ferry_device *code, const split_input *parts);

/* Runs records in lockstep with the oracle. Adds the rules that it exercised to `rules`. */
void replay_device_input(const ferry_device *device, const uint8_t *bytes, size_t size,
                         oracle_rule_set *rules);

/* Offers the data as a saved state, then runs the records. Whether it loads or not, the device must
 * stay sound, and go on saving and loading. */
void replay_state_input(const split_input *parts);

#endif
