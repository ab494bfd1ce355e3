#include "fuzz/cli/plugin_outline.h"

#include "ferry/ferry.h"
#include "fuzz/cli/child.h"
#include "fuzz/cli/last_words.h"
#include "fuzz/cli/plugin_loader.h"
#include "fuzz/cli/sanitized.h"
#include "fuzz/trace/description.h"

#include <string.h>
#include <unistd.h>

enum { MAX_DEVICES = 32, MAX_CHOICES = 64 };

/* A child is a copy of its parent, so pointers to ferry's own names hold in both. */
typedef struct outlined_device {
    ferry_device device;
    char name[64];
    ferry_option options[TRACE_MAX_OPTIONS];
    const char *choices[TRACE_MAX_OPTIONS][MAX_CHOICES];
    ferry_input inputs[TRACE_MAX_SIGNALS];
    ferry_output outputs[TRACE_MAX_SIGNALS];
} outlined_device;

typedef struct outline {
    heartbeat beat;
    bool finished;
    char error[1024];
    ferry_plugin plugin;
    const ferry_device *list[MAX_DEVICES];
    outlined_device devices[MAX_DEVICES];
} outline;

static ferry_time outlined_advance(void *self, ferry_time now) {
    (void)self;
    (void)now;
    return FERRY_NEVER;
}

static void outline_option(const ferry_option *given, const ferry_option *own, ferry_option *out,
                           const char **choices) {
    *out = *own;
    out->choices = choices;
    out->choice_count = 0;
    for (uint32_t i = 0; i < own->choice_count && i < MAX_CHOICES; i++) {
        if (names_find(choice_names(given), own->choices[i]) >= 0) {
            choices[out->choice_count++] = own->choices[i];
        }
    }
}

static void outline_device(const ferry_device *given, outlined_device *out) {
    const ferry_device *own = plugin_device(&ferry_builtin, given->name);
    ferry_device *d = &out->device;
    snprintf(out->name, sizeof out->name, "%s", given->name);
    *d = (ferry_device){
        .name = out->name, .options = out->options, .inputs = out->inputs, .outputs = out->outputs};
    if (!own) {
        return;
    }
    d->advance = given->advance ? outlined_advance : NULL;
    d->reset = given->reset ? own->reset : NULL;
    d->save = given->save ? own->save : NULL;
    for (; d->option_count < given->option_count; d->option_count++) {
        uint32_t i = d->option_count;
        outline_option(&given->options[i],
                       &own->options[names_find(option_names(own), given->options[i].name)],
                       &out->options[i], out->choices[i]);
    }
    for (; d->input_count < given->input_count; d->input_count++) {
        const char *name = given->inputs[d->input_count].name;
        out->inputs[d->input_count] = own->inputs[names_find(input_names(own), name)];
    }
    for (; d->output_count < given->output_count; d->output_count++) {
        const char *name = given->outputs[d->output_count].name;
        out->outputs[d->output_count] = own->outputs[names_find(output_names(own), name)];
    }
}

static _Noreturn void fill_in_child(outline *o, const char *path) {
    text error = {0};
    o->beat.running = o->beat.starting = true;
    const ferry_plugin *plugin = plugin_load(path, &error);
    if (plugin && plugin->device_count > MAX_DEVICES) {
        text_append(&error, "%s offers more than %d devices", path, MAX_DEVICES);
    }
    for (uint32_t i = 0; plugin && error.length == 0 && i < plugin->device_count; i++) {
        outline_device(plugin->devices[i], &o->devices[i]);
        o->list[o->plugin.device_count++] = &o->devices[i].device;
    }
    snprintf(o->error, sizeof o->error, "%s", text_string(&error));
    o->finished = true;
    _exit(0);
}

const ferry_plugin *plugin_outline(const cli_arguments *arguments, const char *path) {
    if (!become_sanitized(arguments)) {
        return NULL;
    }
    outline *o = shared_allocate(sizeof *o);
    o->plugin.devices = o->list;
    FILE *log = child_log_open();
    child c;
    if (child_fork(&c, &o->beat, log)) {
        fill_in_child(o, path);
    }
    if (child_wait(&c, HANG_SECONDS) == CHILD_HUNG) {
        cli_fail("cannot load the plugin: %s never finishes loading", path);
    } else if (!o->finished) {
        text cause = {0};
        last_words(log, &cause);
        cli_fail("cannot load the plugin: %s: %s%s", path, cause.chars,
                 plugin_load_hint(cause.chars));
        text_free(&cause);
    } else if (o->error[0] != '\0') {
        cli_fail("%s", o->error);
    }
    fclose(log);
    return o->finished && o->error[0] == '\0' ? &o->plugin : NULL;
}
