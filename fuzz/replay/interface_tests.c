#include "fuzz/replay/interface_tests.h"

#include "fuzz/devices/hooks.h"
#include "fuzz/engine/instance.h"
#include "fuzz/replay/saved_state.h"
#include "fuzz/trace/description.h"

#include <stdlib.h>
#include <string.h>

/* Where every saved state has these (docs/saved-states.md). */
enum { MAGIC_AT = 0, TAG_AT = 4, VERSION_AT = 8, FIELDS_AT = 10, TAG_SIZE = 4 };
enum { UNWRITTEN = 0xA5, SPARE_ROOM = 64 };

static void check_refused(const instance *in, uint32_t input, const uint32_t *values,
                          uint32_t count) {
    void *before = copy_of(in->self, in->code->size);
    uint32_t *exact = copy_of(values, count * sizeof *values);
    if (!in->code->set(in->self, 1, input, exact, count)) {
        check_fail("input %u takes %u values that its description rules out", (unsigned)input,
                   (unsigned)count);
    }
    CHECK(same_bytes(before, in->self, in->code->size));
    free(exact);
    free(before);
}

static void check_input_limits(const instance *in, uint32_t index) {
    const ferry_input *input = &in->code->inputs[index];
    uint32_t most = input_max_values(input);
    uint32_t values[TRACE_MAX_VALUES + 1] = {0};
    for (uint32_t i = 0; i <= most && input->argument_count != 0; i++) {
        values[i] = input_argument(input, i)->min;
    }
    check_refused(in, index, values, most + 1);
    if (input->argument_count != 0) {
        check_refused(in, index, values, input->argument_count - 1);
    }
    for (uint32_t i = 0; i < most; i++) {
        const ferry_argument *argument = input_argument(input, i);
        if (argument->min != 0) {
            values[i] = argument->min - 1;
            check_refused(in, index, values, most);
        }
        if (argument->max != UINT32_MAX) {
            values[i] = argument->max + 1;
            check_refused(in, index, values, most);
        }
        values[i] = argument->min;
    }
}

/* Numbers that are right only in their low bits. A count is refused before any value is read. */
static void check_wide_input(const instance *in, uint32_t index) {
    const ferry_input *input = &in->code->inputs[index];
    uint32_t count = input->argument_count;
    uint32_t values[TRACE_MAX_VALUES] = {0};
    for (uint32_t i = 0; i < count; i++) {
        values[i] = input_argument(input, i)->min;
    }
    for (uint32_t bit = 8; bit < 32; bit++) {
        uint32_t high = 1U << bit;
        check_refused(in, index + high, values, count);
        if (count + high > input_max_values(input)) {
            ferry_error error = in->code->set(in->self, 1, index, values, count + high);
            CHECK(refused_with(error, "too many"));
        }
        for (uint32_t i = 0; i < count; i++) {
            values[i] ^= high;
            if (values[i] > input_argument(input, i)->max) {
                check_refused(in, index, values, count);
            }
            values[i] ^= high;
        }
    }
}

static void check_inputs(const instance *in) {
    static const uint32_t zeros[4];
    for (uint32_t i = 0; i < in->code->input_count; i++) {
        check_input_limits(in, i);
        check_wide_input(in, i);
    }
    for (uint32_t count = 0; in->code->set && count < FERRY_COUNT(zeros); count++) {
        check_refused(in, in->code->input_count, zeros, count);
    }
}

static void check_capacities(const instance *in, saved_state state) {
    size_t room = state.size + SPARE_ROOM;
    uint8_t *bytes = allocate(room);
    for (size_t capacity = 0; capacity <= room; capacity++) {
        size_t written = capacity < state.size ? 0 : state.size;
        memset(bytes, UNWRITTEN, room);
        CHECK(in->code->save(in->self, bytes, capacity) == state.size);
        CHECK(same_bytes(bytes, state.bytes, written));
        for (size_t i = written; i < room; i++) {
            CHECK(bytes[i] == UNWRITTEN);
        }
    }
    free(bytes);
}

/* Neither call touches a byte past the state's end, so the state can stand for a large buffer. */
static void check_large_buffers(const instance *in, saved_state state) {
    uint8_t *bytes = allocate(state.size);
    for (size_t large = 1; large != 0; large *= 2) {
        if (large >= state.size) {
            memset(bytes, UNWRITTEN, state.size);
            CHECK(in->code->save(in->self, bytes, large) == state.size);
            CHECK(same_bytes(bytes, state.bytes, state.size));
            CHECK(refused_with(in->code->load(in->self, bytes, large), "after its end") ||
                  large == state.size);
        }
        CHECK(refused_with(in->code->load(in->self, state.bytes, state.size + large),
                           "after its end"));
    }
    free(bytes);
}

static void check_cause(const instance *in, const uint8_t *bytes, size_t size, const char *words) {
    ferry_error error = load_with_checks(in->code, in->self, bytes, size);
    if (!refused_with(error, words)) {
        check_fail("a state of %u bytes should be refused with '%s', but: %s", (unsigned)size,
                   words, error ? error : "it loads");
    }
}

static void check_changed_byte(const instance *in, saved_state state, size_t at, int change,
                               const char *words) {
    uint8_t *bytes = copy_of(state.bytes, state.size);
    bytes[at] = (uint8_t)(bytes[at] + change);
    check_cause(in, bytes, state.size, words);
    free(bytes);
}

static void check_damaged_states(const instance *in, saved_state state) {
    check_cause(in, state.bytes, 0, "empty");
    for (size_t size = 1; size < state.size; size++) {
        check_cause(in, state.bytes, size, "cut short");
    }
    uint8_t *longer = memcpy(allocate(state.size + 1), state.bytes, state.size);
    check_cause(in, longer, state.size + 1, "after its end");
    free(longer);
    for (size_t i = 0; i < TAG_SIZE; i++) {
        check_changed_byte(in, state, MAGIC_AT + i, 1, "not a ferry saved state");
        check_changed_byte(in, state, TAG_AT + i, 1, "another device's");
    }
    check_changed_byte(in, state, VERSION_AT, -state.bytes[VERSION_AT], "version is 0");
    check_changed_byte(in, state, VERSION_AT, 1, "later release");
    check_changed_byte(in, state, VERSION_AT + 1, 1, "later release");
    /* A later release may have other fields, so its version is named before they are judged. */
    check_changed_byte(in, (saved_state){state.bytes, FIELDS_AT}, VERSION_AT, 1, "later release");
}

static void check_short_memory(const instance *in) {
    void *self = allocate(in->code->size);
    ferry_setup setup = {in->settings, in->memory, in->memory_size - 1};
    CHECK(in->memory_size == 0 || in->code->init(self, &setup));
    free(self);
}

/* Init touches no more memory than it needs, and however much is spare, its answer is the same. */
static void check_spare_memory(const instance *in) {
    void *self = allocate(in->code->size);
    ferry_setup setup = {in->settings, in->memory, in->memory_size + 1};
    ferry_error answer = in->code->init(self, &setup);
    for (size_t size = 1; size != 0; size *= 2) {
        if (size > in->memory_size) {
            setup.memory_size = size;
            memset(self, 0, in->code->size);
            CHECK(!in->code->init(self, &setup) == !answer);
        }
    }
    free(self);
}

/* Data that is too large is refused unread, so one byte can stand for it. */
static void check_large_data(const instance *in, uint32_t index) {
    static const uint8_t byte;
    const ferry_option *option = &in->code->options[index];
    void *self = allocate(in->code->size);
    ferry_setting settings[TRACE_MAX_OPTIONS] = {{0}};
    ferry_setup setup = {settings, in->memory, in->memory_size};
    for (size_t excess = 1; excess != 0; excess *= 2) {
        settings[index] = (ferry_setting){.data = &byte, .size = option->max + excess};
        memset(self, 0, in->code->size);
        CHECK(in->code->init(self, &setup));
    }
    free(self);
}

/* Near every register, `decodes` is true of just the words that hold one. */
static void check_decoding(const ferry_device *device) {
    for (uint32_t i = 0; i < device->register_count; i++) {
        const ferry_register *r = &device->registers[i];
        for (uint32_t at = r->address - SPARE_ROOM; at != r->address + r->size + SPARE_ROOM; at++) {
            CHECK(hooks_of(device)->decodes(at) == any_register_overlaps(device, at & ~3U, 32));
        }
    }
}

void run_api_tests(const ferry_device *device) {
    static const ferry_setting defaults[TRACE_MAX_OPTIONS];
    const ferry_plugin *library = ferry_plugin_entry();
    CHECK(library->device_count == DEVICE_COUNT &&
          library->devices[device_index(device)] == device);
    instance in;
    instance_bind(&in, device, device, true);
    CHECK(!instance_start(&in, defaults));
    saved_state state = state_of(device, in.self);
    check_inputs(&in);
    check_capacities(&in, state);
    check_large_buffers(&in, state);
    check_damaged_states(&in, state);
    check_short_memory(&in);
    check_spare_memory(&in);
    for (uint32_t i = 0; i < device->option_count; i++) {
        if (device->options[i].kind == FERRY_OPTION_DATA) {
            check_large_data(&in, i);
        }
    }
    free(state.bytes);
    instance_free(&in);
    check_decoding(device);
    run_own_api_tests(device);
}
