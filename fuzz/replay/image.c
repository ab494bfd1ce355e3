#include "fuzz/replay/image.h"

#include "fuzz/devices/hooks.h"
#include "fuzz/trace/description.h"

#include <stdlib.h>
#include <string.h>

const subject *image_subject(void) {
    const subject *found = subjects;
    while (!hooks_of(found->description)->image_offset) {
        found++;
    }
    return found;
}

static ferry_setting image;
static const ferry_device *device_code;
static const ferry_device *judge_code;

static ferry_error init_with_image(const ferry_device *code, void *self, const ferry_setup *setup) {
    ferry_setting settings[TRACE_MAX_OPTIONS];
    memcpy(settings, setup->settings, code->option_count * sizeof *settings);
    settings[names_find(option_names(code), "image")] = image;
    return code->init(self, &(ferry_setup){settings, setup->memory, setup->memory_size});
}

static ferry_error init_device(void *self, const ferry_setup *setup) {
    return init_with_image(device_code, self, setup);
}

static ferry_error init_oracle(void *self, const ferry_setup *setup) {
    return init_with_image(judge_code, self, setup);
}

static uint8_t *make_image(const subject *tested, const split_input *parts, size_t *size) {
    trace_case current;
    records_case(tested, (const record *)parts->records, record_count(parts->records_size),
                 &current);
    trace_setting setting =
        current.settings[names_find(option_names(tested->description), "image")];
    *size = setting.number != 0 ? setting.number : parts->data_size;
    if (setting.number == 0) {
        return *size != 0 ? copy_of(parts->data, *size) : NULL;
    }
    uint8_t *bytes = allocate(*size);
    pattern_fill(setting.pattern, bytes, *size);
    pattern_apply_patch(setting.patch, bytes, *size);
    for (size_t i = 0; i < parts->data_size; i++) {
        size_t at = hooks_of(tested->description)->image_offset(i);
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
    const subject *tested = image_subject();
    code = *(device_code = tested->description);
    code.init = init_device;
    oracle_code = *(judge_code = tested->oracle->device);
    oracle_code.init = init_oracle;
    judge = *tested->oracle;
    judge.device = &oracle_code;
    uint8_t *bytes = make_image(tested, parts, &image.size);
    image.data = bytes;
    run_records(kept_lockstep(&kept, &code, &judge), parts->records, parts->records_size);
    free(bytes);
}
