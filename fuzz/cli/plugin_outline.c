#include "fuzz/cli/plugin_outline.h"

#include "ferry/ferry.h"
#include "fuzz/cli/child.h"
#include "fuzz/cli/last_words.h"
#include "fuzz/cli/plugin_loader.h"
#include "fuzz/cli/sanitized.h"
#include "fuzz/oracle/bits.h"
#include "fuzz/trace/description.h"

#include <string.h>

enum { MAX_DEVICES = 32, MAX_CHOICES = 64 };

/* What a child learns of one device. Each bit stands for an item in the lists of ferry's own. */
typedef struct offer {
    char name[64];
    bool advance;
    bool reset;
    bool save;
    uint64_t options;
    uint64_t choices[TRACE_MAX_OPTIONS];
    uint64_t inputs;
    uint64_t outputs;
} offer;

typedef struct survey {
    heartbeat beat;
    bool finished;
    char error[1024];
    uint32_t count;
    offer offers[MAX_DEVICES];
} survey;

typedef struct outlined_device {
    ferry_device device;
    offer offer;
    ferry_option options[TRACE_MAX_OPTIONS];
    const char *choices[TRACE_MAX_OPTIONS][MAX_CHOICES];
    ferry_input inputs[TRACE_MAX_SIGNALS];
    ferry_output outputs[TRACE_MAX_SIGNALS];
} outlined_device;

static uint64_t names_among(name_list own, name_list given) {
    uint64_t bits = 0;
    for (uint32_t i = 0; i < own.count && i < MAX_CHOICES; i++) {
        bits |= (uint64_t)(names_find(given, names_at(own, i)) >= 0) << i;
    }
    return bits;
}

static void note_offer(const ferry_device *given, offer *out) {
    const ferry_device *own = plugin_device(&ferry_builtin, given->name);
    snprintf(out->name, sizeof out->name, "%s", given->name);
    if (!own) {
        return;
    }
    out->advance = given->advance != NULL;
    out->reset = given->reset != NULL;
    out->save = given->save != NULL;
    out->options = names_among(option_names(own), option_names(given));
    out->inputs = names_among(input_names(own), input_names(given));
    out->outputs = names_among(output_names(own), output_names(given));
    for (uint32_t i = 0; i < given->option_count; i++) {
        const ferry_option *option = &given->options[i];
        int at = names_find(option_names(own), option->name);
        out->choices[at] = names_among(choice_names(&own->options[at]), choice_names(option));
    }
}

static void survey_in_child(void *shared, char *const *words, FILE *file) {
    (void)file;
    survey *s = shared;
    foreign_source source = foreign_in_words(words);
    text error = {0};
    const ferry_plugin *plugin = foreign_try_load(&source, &s->beat, &error);
    if (plugin && plugin->device_count > MAX_DEVICES) {
        text_append(&error, "%s offers more than %d devices", source.value, MAX_DEVICES);
    }
    for (; plugin && error.length == 0 && s->count < plugin->device_count; s->count++) {
        note_offer(plugin->devices[s->count], &s->offers[s->count]);
    }
    snprintf(s->error, sizeof s->error, "%s", text_string(&error));
    s->finished = true;
    foreign_end_child(0);
}

static ferry_time outlined_advance(void *self, ferry_time now) {
    (void)self;
    (void)now;
    return FERRY_NEVER;
}

static void outline_option(const ferry_option *own, uint64_t offered, outlined_device *out) {
    uint32_t at = out->device.option_count++;
    ferry_option *option = &out->options[at];
    *option = *own;
    option->choices = out->choices[at];
    option->choice_count = 0;
    for (; offered != 0; offered &= offered - 1) {
        out->choices[at][option->choice_count++] = own->choices[lowest_bit(offered)];
    }
}

static void outline_device(const offer *offered, outlined_device *out) {
    const ferry_device *own = plugin_device(&ferry_builtin, offered->name);
    ferry_device *d = &out->device;
    out->offer = *offered;
    *d = (ferry_device){.name = out->offer.name,
                        .options = out->options,
                        .inputs = out->inputs,
                        .outputs = out->outputs};
    if (!own) {
        return;
    }
    d->advance = offered->advance ? outlined_advance : NULL;
    d->reset = offered->reset ? own->reset : NULL;
    d->save = offered->save ? own->save : NULL;
    for (uint64_t bits = offered->options; bits != 0; bits &= bits - 1) {
        outline_option(&own->options[lowest_bit(bits)], offered->choices[lowest_bit(bits)], out);
    }
    for (uint64_t bits = offered->inputs; bits != 0; bits &= bits - 1) {
        out->inputs[d->input_count++] = own->inputs[lowest_bit(bits)];
    }
    for (uint64_t bits = offered->outputs; bits != 0; bits &= bits - 1) {
        out->outputs[d->output_count++] = own->outputs[lowest_bit(bits)];
    }
}

static const ferry_plugin *outline_of(const survey *s) {
    static outlined_device devices[MAX_DEVICES];
    static const ferry_device *list[MAX_DEVICES];
    static ferry_plugin plugin = {.devices = list};
    plugin.device_count = s->count;
    for (uint32_t i = 0; i < s->count; i++) {
        outline_device(&s->offers[i], &devices[i]);
        list[i] = &devices[i].device;
    }
    return &plugin;
}

/* A compiler's errors, a traceback, or the shell's "not found". */
static void show_end_of_log(FILE *log) {
    char tail[4096];
    if (fseek(log, -(long)sizeof tail, SEEK_END) != 0) {
        rewind(log);
    }
    size_t size = fread(tail, 1, sizeof tail, log);
    fwrite(tail, 1, size, stderr);
    fputs(size != 0 && tail[size - 1] != '\n' ? "\n" : "", stderr);
}

static void explain_failure(const foreign_source *source, const survey *s, const child *c,
                            bool hung) {
    text cause = {0};
    if (foreign_is_program(source)) {
        show_end_of_log(c->log);
    }
    if (hung && foreign_is_program(source)) {
        cli_fail("%s does not answer. Does it flush its output after each line?", source->value);
    } else if (hung) {
        cli_fail("cannot load the plugin: %s never finishes loading", source->value);
    } else if (s->finished) {
        cli_fail("%s", s->error);
    } else {
        last_words(c, &cause);
        cli_fail("cannot load the %s: %s: %s%s", foreign_noun(source), source->value, cause.chars,
                 plugin_load_hint(cause.chars));
    }
    text_free(&cause);
}

const ferry_plugin *plugin_outline(const cli_arguments *arguments, const foreign_source *source) {
    if (!foreign_is_program(source) && !become_sanitized(arguments)) {
        return NULL;
    }
    survey *s = shared_allocate(sizeof *s);
    const char *words[] = {FOREIGN_WORDS(source), NULL};
    child c;
    child_start(&c, &s->beat,
                &(process_plan){
                    .job = survey_in_child, .shared = s, .words = words, .log = child_log_open()});
    bool hung = child_wait(&c, HANG_SECONDS) == CHILD_HUNG;
    const ferry_plugin *plugin = s->finished && s->error[0] == '\0' ? outline_of(s) : NULL;
    if (!plugin) {
        explain_failure(source, s, &c, hung);
    }
    fclose(c.log);
    process_unshare(s, sizeof *s);
    return plugin;
}
