#include "fuzz/replay/inputs.h"

#include "fuzz/replay/devices.h"
#include "fuzz/replay/ensemble.h"
#include "fuzz/devices/subjects.h"
#include "fuzz/trace/description.h"

#include <stdlib.h>
#include <string.h>

enum { IMAGE_HEADER_SIZE = 0x200, IMAGE_SECURE_AREA = 0x4000 };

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
    const subject *found = subject_named(device->name);
    if (!found) {
        replay_give_up(device->name, "it has no oracle");
    }
    return found;
}

const ferry_device *split_input_device(const split_input *parts) {
    return device_at(parts->device % REPLAY_DEVICE_COUNT);
}

/* Each is made once and kept, with the images that it has generated. */
static lockstep *kept_lockstep(lockstep **kept, const ferry_device *code, const oracle *judge) {
    if (!*kept) {
        *kept = lockstep_create(&(subject){.description = code, .oracle = judge});
    }
    return *kept;
}

static void run_records(lockstep *l, const uint8_t *bytes, size_t size) {
    if (lockstep_run(l, (const record *)bytes, record_count(size))) {
        text rule = {0};
        rule_print(&rule, l->subject.oracle, l->symptom.rule);
        replay_fail("record %u breaks %s", (unsigned)l->symptom.records_used, rule.chars);
    }
    instance_stop(&l->device);
    instance_stop(&l->oracle);
}

void replay_device_input(const ferry_device *device, const uint8_t *bytes, size_t size,
                         oracle_rule_set *rules) {
    static lockstep *kept[REPLAY_DEVICE_COUNT];
    lockstep *l = kept_lockstep(&kept[index_of(device)], ensemble_of(device, NULL),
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
    static unjudged_driver drivers[REPLAY_DEVICE_COUNT];
    const ferry_device *device = split_input_device(parts);
    offered_state offered = {parts->data, parts->data_size, starting_time(parts)};
    drive_unjudged(&drivers[index_of(device)], ensemble_of(device, &offered), parts);
}

static ferry_setting image;
static const ferry_device *card_code;
static const ferry_device *card_oracle_code;

static ferry_error init_with_image(const ferry_device *code, void *self, const ferry_setup *setup) {
    ferry_setting settings[TRACE_MAX_OPTIONS];
    memcpy(settings, setup->settings, code->option_count * sizeof *settings);
    settings[names_find(option_names(code), "image")] = image;
    return code->init(self, &(ferry_setup){settings, setup->memory, setup->memory_size});
}

static ferry_error init_card(void *self, const ferry_setup *setup) {
    return init_with_image(card_code, self, setup);
}

static ferry_error init_card_oracle(void *self, const ferry_setup *setup) {
    return init_with_image(card_oracle_code, self, setup);
}

static uint8_t *make_image(const subject *card, const split_input *parts, size_t *size) {
    trace_case current;
    records_case(card, (const record *)parts->records, record_count(parts->records_size), &current);
    trace_setting setting = current.settings[names_find(option_names(card->description), "image")];
    *size = setting.number != 0 ? setting.number : parts->data_size;
    if (setting.number == 0) {
        return *size != 0 ? copy_of(parts->data, *size) : NULL;
    }
    uint8_t *bytes = allocate(*size);
    pattern_fill(setting.pattern, bytes, *size);
    pattern_apply_patch(setting.patch, bytes, *size);
    for (size_t i = 0; i < parts->data_size; i++) {
        size_t at = i < IMAGE_HEADER_SIZE ? i : i - IMAGE_HEADER_SIZE + IMAGE_SECURE_AREA;
        if (at < *size) {
            bytes[at] ^= parts->data[i];
        }
    }
    return bytes;
}

void replay_image_input(const split_input *parts) {
    static lockstep *kept;
    static ferry_device code;
    static ferry_device oracle_code;
    static oracle judge;
    const subject *card = subject_of(plugin_device(ferry_plugin_entry(), IMAGE_DEVICE));
    code = *(card_code = card->description);
    code.init = init_card;
    oracle_code = *(card_oracle_code = card->oracle->device);
    oracle_code.init = init_card_oracle;
    judge = *card->oracle;
    judge.device = &oracle_code;
    uint8_t *bytes = make_image(card, parts, &image.size);
    image.data = bytes;
    run_records(kept_lockstep(&kept, &code, &judge), parts->records, parts->records_size);
    free(bytes);
}
