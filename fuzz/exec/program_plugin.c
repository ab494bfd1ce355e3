/* Each call goes to the program, and to ferry's own device, whose answer is the first guess. */
#include "fuzz/exec/program_plugin.h"

#include "ferry/ferry.h"
#include "fuzz/exec/batches.h"
#include "fuzz/exec/data_files.h"
#include "fuzz/exec/greeting.h"
#include "fuzz/system/clock.h"
#include "fuzz/trace/description.h"

#include <stdlib.h>
#include <string.h>

enum { STATUS_CANNOT_GO_ON = 2 };

/* Only one instance is alive at a time, so `self` holds nothing. */
static struct {
    offer *offered;
    heartbeat *beat;
    const trace_case *current;
    const ferry_device *own;
    void *own_self;                         /* NULL if it has refused the options */
    uint32_t own_inputs[TRACE_MAX_SIGNALS]; /* ferry's index for each of the program's */
    uint32_t own_outputs[TRACE_MAX_SIGNALS];
} live;

static void take_case(const trace_case *current) {
    live.current = current;
    live.own = current->device;
}

static ferry_error error_in(answer given) {
    return given == ANSWER_ERROR ? batches_refusal() : NULL;
}

/* Appends every option that the program offers, and fills in those of ferry's own device. */
static void spell_options(const ferry_device *offered, const ferry_setting *given, text *words,
                          ferry_setting *own) {
    size_t files = 0;
    for (uint32_t i = 0; i < offered->option_count; i++) {
        int index = names_find(option_names(live.own), offered->options[i].name);
        const ferry_option *option = &live.own->options[index];
        const trace_setting *source = &live.current->settings[index];
        text error = {0};
        text_append(words, " %s=", option->name);
        own[index] = given[i];
        if (option->kind == FERRY_OPTION_CHOICE) {
            own[index].number = source->number;
            text_append(words, "%s", option->choices[source->number]);
        } else if (option->kind == FERRY_OPTION_NUMBER) {
            text_append(words, "%u", source->number);
        } else if (given[i].size != 0 &&
                   !data_files_name(source, &given[i], files++, words, &error)) {
            batches_give_up(STATUS_CANNOT_GO_ON, error.chars);
        }
    }
}

static void start_own_device(const ferry_device *offered, const ferry_setup *setup) {
    free(live.own_self);
    live.own_self = allocate(live.own->size);
    if (live.own->init(live.own_self, setup)) {
        free(live.own_self);
        live.own_self = NULL;
    }
    for (uint32_t i = 0; i < offered->input_count; i++) {
        live.own_inputs[i] = (uint32_t)names_find(input_names(live.own), offered->inputs[i].name);
    }
    for (uint32_t i = 0; i < offered->output_count; i++) {
        live.own_outputs[i] =
            (uint32_t)names_find(output_names(live.own), offered->outputs[i].name);
    }
}

static ferry_error call_init(void *self, const ferry_setup *setup) {
    (void)self;
    const ferry_device *offered = plugin_device(&live.offered->plugin, live.own->name);
    ferry_setting settings[TRACE_MAX_OPTIONS] = {{0}};
    text words = {0};
    text_append(&words, "%s %zu", live.own->name, setup->memory_size);
    spell_options(offered, setup->settings, &words, settings);
    start_own_device(offered, &(ferry_setup){settings, setup->memory, setup->memory_size});
    answer given = batches_call_alone(&(call){.kind = CALL_INIT, .words = words.chars});
    text_free(&words);
    return error_in(given);
}

static void call_reset(void *self, ferry_time now) {
    (void)self;
    if (live.own_self && live.own->reset) {
        live.own->reset(live.own_self, now);
    }
    batches_call(&(call){.kind = CALL_RESET, .now = now}, ANSWER_OK);
}

static uint32_t call_read(void *self, ferry_time now, uint32_t port, uint32_t address,
                          uint32_t width) {
    (void)self;
    uint32_t own = live.own_self ? live.own->read(live.own_self, now, port, address, width) : 0;
    const uint32_t numbers[] = {port, address, width};
    return (uint32_t)batches_call(&(call){CALL_READ, now, NULL, numbers, 3}, own);
}

static void call_write(void *self, ferry_time now, uint32_t port, uint32_t address, uint32_t width,
                       uint32_t value) {
    (void)self;
    if (live.own_self) {
        live.own->write(live.own_self, now, port, address, width, value);
    }
    const uint32_t numbers[] = {port, address, width, value};
    batches_call(&(call){CALL_WRITE, now, NULL, numbers, 4}, ANSWER_OK);
}

static ferry_time call_advance(void *self, ferry_time now) {
    (void)self;
    ferry_time own =
        live.own_self && live.own->advance ? live.own->advance(live.own_self, now) : FERRY_NEVER;
    return event_in_answer(
        now, batches_call(&(call){.kind = CALL_ADVANCE, .now = now}, answer_for_event(now, own)));
}

static ferry_error call_set(void *self, ferry_time now, uint32_t input, const uint32_t *values,
                            uint32_t count) {
    (void)self;
    input = live.own_inputs[input];
    bool refused = live.own_self && live.own->set(live.own_self, now, input, values, count);
    return error_in(
        batches_call(&(call){CALL_SET, now, live.own->inputs[input].name, values, count},
                     refused ? ANSWER_ERROR : ANSWER_OK));
}

static uint32_t call_get(void *self, ferry_time now, uint32_t output, uint32_t offset) {
    (void)self;
    output = live.own_outputs[output];
    uint32_t own = live.own_self ? live.own->get(live.own_self, now, output, offset) : 0;
    return (uint32_t)batches_call(
        &(call){CALL_GET, now, live.own->outputs[output].name, &offset, 1}, own);
}

static ferry_error call_reload(void) {
    batches_send();
    live.beat->starting = true;
    answer given = batches_call_alone(&(call){.kind = CALL_RELOAD});
    live.beat->starting = false;
    return error_in(given);
}

static double call_timed_advance(ferry_time now) {
    batches_send();
    double start = seconds_now();
    batches_call_alone(&(call){.kind = CALL_ADVANCE, .now = now});
    return seconds_now() - start;
}

/* These two only show that the program offers `reload`. Its state never comes to this process. */
/* NOLINTNEXTLINE(readability-non-const-parameter) */
static size_t cannot_save(const void *self, uint8_t *state, size_t capacity) {
    (void)self;
    (void)state;
    (void)capacity;
    return 0;
}

static ferry_error cannot_load(void *self, const uint8_t *state, size_t size) {
    (void)self;
    (void)state;
    (void)size;
    return "a program keeps its own state";
}

static const remote batching = {.begin = batches_begin,
                                .must_repeat = batches_must_repeat,
                                .is_void = batches_are_void,
                                .take_case = take_case,
                                .reload = call_reload,
                                .timed_advance = call_timed_advance};

static const remote_device every_call = {{.help = remote_mark,
                                          .size = 1,
                                          .init = call_init,
                                          .reset = call_reset,
                                          .read = call_read,
                                          .write = call_write,
                                          .advance = call_advance,
                                          .set = call_set,
                                          .get = call_get,
                                          .save = cannot_save,
                                          .load = cannot_load},
                                         &batching};

const ferry_plugin *program_plugin_start(const char *command, heartbeat *beat, text *error) {
    static heartbeat unwatched;
    live.beat = beat ? beat : &unwatched;
    data_files_begin();
    word greeting = batches_open(command, live.beat, error);
    if (greeting.length == 0) {
        return NULL;
    }
    text cause = {0};
    live.offered = allocate(sizeof *live.offered);
    if (greeting_parse(greeting, &ferry_builtin, &every_call, live.offered, &cause)) {
        return &live.offered->plugin;
    }
    text_append(error, "the program %s", cause.chars);
    text_free(&cause);
    program_plugin_end();
    return NULL;
}

void program_plugin_end(void) {
    batches_close();
    data_files_end();
}
