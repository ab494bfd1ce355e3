#include "fuzz/replay/inputs.h"

#include "fuzz/devices/hooks.h"
#include "fuzz/replay/ensemble.h"

#include <string.h>

split_input input_split(const uint8_t *bytes, size_t size) {
    static const uint8_t blank[SPLIT_HEADER_SIZE];
    if (size < SPLIT_HEADER_SIZE) {
        bytes = blank;
        size = sizeof blank;
    }
    size_t left = size - SPLIT_HEADER_SIZE;
    size_t data_size = bytes[2] | (size_t)bytes[3] << 8;
    data_size = data_size < left ? data_size : left;
    const uint8_t *data = bytes + SPLIT_HEADER_SIZE;
    return (split_input){bytes[0], bytes[1], data, data_size, data + data_size, left - data_size};
}

size_t input_join(const split_input *parts, uint8_t *bytes, size_t capacity) {
    size_t size = SPLIT_HEADER_SIZE + parts->data_size + parts->records_size;
    if (size > capacity || parts->data_size > SPLIT_MAX_DATA) {
        return 0;
    }
    bytes[0] = parts->device;
    bytes[1] = parts->clock_at;
    bytes[2] = (uint8_t)parts->data_size;
    bytes[3] = (uint8_t)(parts->data_size >> 8);
    memcpy(bytes + SPLIT_HEADER_SIZE, parts->data, parts->data_size);
    memcpy(bytes + SPLIT_HEADER_SIZE + parts->data_size, parts->records, parts->records_size);
    return size;
}

const subject *subject_of(const ferry_device *device) {
    return &subjects[device_index(device)];
}

const ferry_device *split_input_device(const split_input *parts) {
    return subjects[parts->device % DEVICE_COUNT].description;
}

lockstep *kept_lockstep(lockstep **kept, const ferry_device *code, const oracle *judge) {
    if (!*kept) {
        *kept = lockstep_create(&(subject){.description = code, .oracle = judge});
    }
    return *kept;
}

void run_records(lockstep *l, const uint8_t *bytes, size_t size) {
    if (lockstep_run(l, (const record *)bytes, record_count(size))) {
        text rule = {0};
        rule_print(&rule, l->subject.oracle, l->symptom.rule);
        check_fail("record %u breaks %s", (unsigned)l->symptom.records_used, rule.chars);
    }
    instance_stop(&l->device);
    instance_stop(&l->oracle);
}

void replay_device_input(const ferry_device *device, const uint8_t *bytes, size_t size,
                         oracle_rule_set *rules) {
    static lockstep *kept[DEVICE_COUNT];
    lockstep *l = kept_lockstep(&kept[device_index(device)], ensemble_of(device, NULL),
                                subject_of(device)->oracle);
    run_records(l, bytes, size);
    rule_set_add_all(rules, &l->cited);
    rule_set_add_all(rules, &l->claimed);
}

static oracle_notes *no_notes(void *self) {
    static oracle_notes none;
    (void)self;
    return &none;
}

static ferry_time starting_time(const split_input *parts) {
    ferry_time time = 0;
    for (size_t i = 0; parts->clock_at != 0 && i < 8 && parts->clock_at + i < parts->data_size;
         i++) {
        time |= (ferry_time)parts->data[parts->clock_at + i] << (8 * i);
    }
    return time < INT64_MAX ? time : INT64_MAX;
}

void drive_unjudged(unjudged_driver *driver, const ferry_device *code, const split_input *parts) {
    driver->seat = (oracle){.device = code, .notes = no_notes};
    lockstep *l = kept_lockstep(&driver->lockstep, split_input_device(parts), &driver->seat);
    l->oracle_only = true;
    run_records(l, parts->records, parts->records_size);
}

/* No oracle can load a state, so the ensemble is judged by its own checks. */
void replay_state_input(const split_input *parts) {
    static unjudged_driver drivers[DEVICE_COUNT];
    const ferry_device *device = split_input_device(parts);
    offered_state offered = {parts->data, parts->data_size, starting_time(parts)};
    drive_unjudged(&drivers[device_index(device)], ensemble_of(device, &offered), parts);
}
