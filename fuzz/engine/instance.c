#include "fuzz/engine/instance.h"

#include "fuzz/trace/description.h"

#include <stdlib.h>
#include <string.h>

void instance_bind(instance *in, const ferry_device *description, const ferry_device *code,
                   bool is_own) {
    *in = (instance){.description = description, .code = code, .is_own = is_own};
    in->remote = remote_of(code);
    in->self = allocate(code->size);
    for (uint32_t i = 0; i < description->option_count; i++) {
        in->options[i] =
            is_own ? (int)i : names_find(option_names(code), description->options[i].name);
    }
    for (uint32_t i = 0; i < description->input_count; i++) {
        in->inputs[i] = names_find(input_names(code), description->inputs[i].name);
    }
    for (uint32_t i = 0; i < description->output_count; i++) {
        in->outputs[i] = names_find(output_names(code), description->outputs[i].name);
    }
}

void instance_keep_power_on(instance *in) {
    in->at_power_on = allocate(in->code->size);
}

void instance_stop(instance *in) {
    if (in->live && in->code->finish) {
        in->code->finish(in->self);
    }
    in->live = false;
}

void instance_free(instance *in) {
    instance_stop(in);
    free(in->self);
    free(in->at_power_on);
    pool_free(&in->pool);
    *in = (instance){0};
}

bool code_supports(const ferry_device *description, const ferry_device *code, uint32_t option,
                   const trace_setting *setting) {
    const ferry_option *described = &description->options[option];
    int index = names_find(option_names(code), described->name);
    if (index < 0) {
        return setting->number == 0 && !setting->path;
    }
    return described->kind != FERRY_OPTION_CHOICE ||
           names_find(choice_names(&code->options[index]), described->choices[setting->number]) >=
               0;
}

static void translate_settings(instance *in, const ferry_setting *settings) {
    for (uint32_t i = 0; i < in->description->option_count; i++) {
        const ferry_option *described = &in->description->options[i];
        int index = in->options[i];
        if (index < 0) {
            continue;
        }
        in->settings[index] = settings[i];
        if (described->kind == FERRY_OPTION_CHOICE && !in->is_own) {
            in->settings[index].number = (uint32_t)names_find(
                choice_names(&in->code->options[index]), described->choices[settings[i].number]);
        }
    }
}

static ferry_error power_on(instance *in) {
    instance_stop(in);
    memset(in->self, 0, in->code->size);
    ferry_setup setup = {in->settings, in->memory, in->memory_size};
    heartbeat unwatched = {0};
    heartbeat *beat = in->beat ? in->beat : &unwatched;
    beat->starting = true;
    ferry_error error = in->code->init(in->self, &setup);
    beat->steps++;
    beat->starting = false;
    in->live = !error;
    return error;
}

ferry_error instance_start(instance *in, const ferry_setting *settings) {
    instance_stop(in);
    translate_settings(in, settings);
    in->memory_size = in->description->memory_size ? in->description->memory_size(settings) : 0;
    in->memory = pool_take(&in->pool, in->memory_size, in->description->memory_blank);
    in->latest = 0;
    ferry_error error = power_on(in);
    if (in->at_power_on) {
        memcpy(in->at_power_on, in->self, in->code->size);
    }
    return error;
}

ferry_time instance_reset(instance *in, ferry_time now) {
    instance_advance(in, now);
    if (in->code->reset) {
        in->code->reset(in->self, in->latest);
    }
    return in->latest;
}

bool saves_as(const ferry_device *code, const void *self, const uint8_t *state, size_t size) {
    uint8_t *again = allocate(size);
    bool same = code->save(self, again, size) == size && memcmp(state, again, size) == 0;
    free(again);
    return same;
}

ferry_error instance_reload(instance *in) {
    if (in->remote) {
        return in->remote->reload();
    }
    /* A state is mostly the size of the last one, which saves asking. */
    uint8_t *state = allocate(in->state_size);
    size_t size = in->code->save(in->self, state, in->state_size);
    if (size != in->state_size) {
        state = reallocate(state, size ? size : 1);
    }
    if (size > in->state_size) {
        in->code->save(in->self, state, size);
    }
    in->state_size = size;
    ferry_error error = NULL;
    if (in->at_power_on) {
        memcpy(in->self, in->at_power_on, in->code->size);
    } else {
        error = power_on(in);
    }
    error = error ? error : in->code->load(in->self, state, size);
    if (!error && in->is_own && !saves_as(in->code, in->self, state, size)) {
        error = "the loaded device saves other bytes";
    }
    free(state);
    return error;
}
