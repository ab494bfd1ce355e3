/* The device that passes each call on, then reports it. It passes the time as the trace has it,
 * never stepping back, so that the two agree whatever the device makes of an earlier time. */
#include "adapters/recorder/recorder.h"

static ferry_error wrapper_init(void *self, const ferry_setup *setup) {
    ferry_recorder *recorder = self;
    ferry_error error = recorder->wrapped->init(recorder->instance, setup);
    if (!error) {
        ferry_recorder_start_as(recorder, recorder->wrapped, setup->settings, recorder->data_names);
    }
    return error;
}

static void wrapper_finish(void *self) {
    ferry_recorder *recorder = self;
    recorder->wrapped->finish(recorder->instance);
}

static void wrapper_reset(void *self, ferry_time now) {
    ferry_recorder *recorder = self;
    recorder->wrapped->reset(recorder->instance, recorder_time_or_zero(now));
    ferry_recorder_reset(recorder, now);
}

static uint32_t wrapper_read(void *self, ferry_time now, uint32_t port, uint32_t address,
                             uint32_t width) {
    ferry_recorder *recorder = self;
    uint32_t value = recorder->wrapped->read(
        recorder->instance, ferry_recorder_clock(recorder, now), port, address, width);
    ferry_recorder_read(recorder, now, port, address, width, value);
    return value;
}

static void wrapper_write(void *self, ferry_time now, uint32_t port, uint32_t address,
                          uint32_t width, uint32_t value) {
    ferry_recorder *recorder = self;
    recorder->wrapped->write(recorder->instance, ferry_recorder_clock(recorder, now), port, address,
                             width, value);
    ferry_recorder_write(recorder, now, port, address, width, value);
}

static ferry_time wrapper_advance(void *self, ferry_time now) {
    ferry_recorder *recorder = self;
    return recorder->wrapped->advance(recorder->instance, ferry_recorder_clock(recorder, now));
}

static ferry_error wrapper_set(void *self, ferry_time now, uint32_t input, const uint32_t *values,
                               uint32_t value_count) {
    ferry_recorder *recorder = self;
    const ferry_device *device = recorder->wrapped;
    ferry_error error = device->set(recorder->instance, ferry_recorder_clock(recorder, now), input,
                                    values, value_count);
    if (!error && input < device->input_count) {
        ferry_recorder_set(recorder, now, device->inputs[input].name, values, value_count);
    }
    return error;
}

static uint32_t wrapper_get(void *self, ferry_time now, uint32_t output, uint32_t offset) {
    ferry_recorder *recorder = self;
    const ferry_device *device = recorder->wrapped;
    uint32_t value =
        device->get(recorder->instance, ferry_recorder_clock(recorder, now), output, offset);
    if (output < device->output_count) {
        ferry_recorder_get(recorder, now, device->outputs[output].name, offset, value);
    }
    return value;
}

static size_t wrapper_save(const void *self, uint8_t *state, size_t capacity) {
    const ferry_recorder *recorder = self;
    return recorder->wrapped->save(recorder->instance, state, capacity);
}

static ferry_error wrapper_load(void *self, const uint8_t *state, size_t size) {
    ferry_recorder *recorder = self;
    ferry_error error = recorder->wrapped->load(recorder->instance, state, size);
    if (!error) {
        ferry_recorder_fail(recorder, "a state was loaded, which a trace cannot hold");
        recorder->latest = 0; /* the state brings its own clock */
    }
    return error;
}

const ferry_device *ferry_recorder_wrap(ferry_recorder *recorder, const ferry_device *device,
                                        void *instance, const char *const *data_names) {
    recorder->wrapped = device;
    recorder->instance = instance;
    recorder->data_names = data_names;

    ferry_device *wrapper = &recorder->wrapper;
    *wrapper = *device;
    wrapper->size = 0; /* the recorder is its `self`, so the host allocates and clears nothing */
    wrapper->init = wrapper_init;
    wrapper->read = wrapper_read;
    wrapper->write = wrapper_write;
    wrapper->finish = device->finish ? wrapper_finish : NULL;
    wrapper->reset = device->reset ? wrapper_reset : NULL;
    wrapper->advance = device->advance ? wrapper_advance : NULL;
    wrapper->set = device->set ? wrapper_set : NULL;
    wrapper->get = device->get ? wrapper_get : NULL;
    wrapper->save = device->save ? wrapper_save : NULL;
    wrapper->load = device->load ? wrapper_load : NULL;
    return wrapper;
}
