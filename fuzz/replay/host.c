#include "fuzz/replay/host.h"

#include "fuzz/devices/hooks.h"
#include "fuzz/engine/instance.h"
#include "fuzz/replay/saved_state.h"
#include "fuzz/trace/description.h"

#include <stdlib.h>

enum { MAX_CALLS = 32 };
enum { CALL_SET, CALL_TYPED, CALL_READ, CALL_WRITE, CALL_GET, CALL_RESET, CALL_KINDS };

static const ferry_device *device;
static host_bytes choices;

static void offer_short_memory(const ferry_setup *setup) {
    size_t size = setup->memory_size * host_below(&choices, 256) / 256;
    void *self = allocate(device->size);
    CHECK(device->init(self, &(ferry_setup){setup->settings, size ? setup->memory : NULL, size}));
    free(self);
}

/* `self` begins with the typed API's struct, so the typed init can be called on it too. */
static ferry_error init_twice(void *self, const ferry_setup *setup) {
    if (setup->memory_size != 0 && host_errs(&choices)) {
        offer_short_memory(setup);
    }
    ferry_error error = device->init(self, setup);
    if (!error && hooks_of(device)->init_from) {
        void *before = copy_of(self, device->size);
        ferry_error refusal = hooks_of(device)->init_from(self, &choices);
        if (refusal && !same_bytes(before, self, device->size)) {
            check_fail("%s changed, though it refused a config: %s", device->name, refusal);
        }
        free(before);
    }
    return error;
}

static bool is_described(uint32_t index, const uint32_t *values, uint32_t count) {
    if (index >= device->input_count) {
        return false;
    }
    const ferry_input *input = &device->inputs[index];
    bool fits = count >= input->argument_count && count <= input_max_values(input);
    for (uint32_t i = 0; fits && i < count; i++) {
        const ferry_argument *argument = input_argument(input, i);
        fits = values[i] >= argument->min && values[i] <= argument->max;
    }
    return fits;
}

static ferry_error set_anything(void *self, ferry_time now) {
    uint32_t input = host_choice(&choices, device->input_count);
    uint32_t count = host_below(&choices, host_errs(&choices) ? 256 : 4);
    uint32_t *values = allocate(count * sizeof *values);
    for (uint32_t i = 0; i < count; i++) {
        values[i] = (uint32_t)host_number(&choices, host_errs(&choices) ? 4 : 1);
    }
    ferry_error error = device->set(self, now, input, values, count);
    CHECK(error || is_described(input, values, count));
    free(values);
    return error;
}

static void access_anywhere(void *self, ferry_time now, bool writing) {
    uint32_t port = host_below(&choices, device->port_count ? device->port_count : 1);
    uint32_t width = 8U << host_below(&choices, 3);
    uint32_t address = device->registers[host_below(&choices, device->register_count)].address;
    address += (uint32_t)host_number(&choices, host_errs(&choices) ? 4 : 0);
    if (writing) {
        device->write(self, now, port, address, width, (uint32_t)host_number(&choices, width / 8));
    } else {
        device->read(self, now, port, address, width);
    }
}

static ferry_error call_anything(void *self, ferry_time now) {
    const replay_hooks *hooks = hooks_of(device);
    uint32_t kind = host_below(&choices, CALL_KINDS);
    switch (kind) {
    case CALL_SET: return device->set ? set_anything(self, now) : NULL;
    case CALL_TYPED: return hooks->call_from ? hooks->call_from(self, now, &choices) : NULL;
    case CALL_RESET: device->reset(self, now); return NULL;
    case CALL_GET: {
        uint32_t output = host_below(&choices, device->output_count);
        device->get(self, now, output, (uint32_t)host_number(&choices, 4));
        return NULL;
    }
    default: access_anywhere(self, now, kind == CALL_WRITE); return NULL;
    }
}

static void finish_with_calls(void *self) {
    ferry_time now = 0;
    for (int calls = 0; calls < MAX_CALLS && choices.left != 0; calls++) {
        now = host_errs(&choices) ? host_number(&choices, 8) : now + host_number(&choices, 2);
        if (device->advance) { /* even a call that is refused catches up */
            device->advance(self, now);
        }
        saved_state before = state_of(device, self);
        ferry_error refusal = call_anything(self, now);
        if (refusal && !saves_as(device, self, before.bytes, before.size)) {
            check_fail("%s changed, though it refused a call: %s", device->name, refusal);
        }
        free(before.bytes);
    }
    saved_state state = state_of(device, self);
    ferry_error error = load_with_checks(device, self, state.bytes, state.size);
    if (error) {
        check_fail("%s refuses its own state: %s", device->name, error);
    }
    free(state.bytes);
}

void replay_host_input(const split_input *parts) {
    static ferry_device hosted[DEVICE_COUNT];
    static unjudged_driver drivers[DEVICE_COUNT];
    device = split_input_device(parts);
    choices = (host_bytes){.next = parts->data, .left = parts->data_size};
    ferry_device *code = &hosted[device_index(device)];
    *code = *device;
    code->init = init_twice;
    code->finish = finish_with_calls;
    drive_unjudged(&drivers[device_index(device)], code, parts);
    host_take_back(&choices);
}
