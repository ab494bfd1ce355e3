#include "fuzz/vectors/file.h"

#include "fuzz/trace/description.h"
#include "fuzz/vectors/json.h"
#include "fuzz/vectors/seal.h"
#include "fuzz/vectors/steps.h"

#include <inttypes.h>
#include <stdlib.h>

static void print_names(text *out, const char *key, name_list names) {
    text_append(out, ",\"%s\":[", key);
    for (uint32_t i = 0; i < names.count; i++) {
        json_add_string(out, i ? "," : "", names_at(names, i));
    }
    text_append(out, "]");
}

/* Starts an array's element, on a line of its own. */
static void begin_named(text *out, size_t index, const char *name) {
    json_add_string(out, index ? ",\n{\"name\":" : "\n{\"name\":", name);
}

static void print_signals(text *out, const ferry_device *device) {
    static const char *const option_kinds[] = {"choice", "number", "data"};
    static const char *const output_kinds[] = {"level", "pulses", "sound", "memory"};
    text_append(out, ",\n\"options\":[");
    for (uint32_t i = 0; i < device->option_count; i++) {
        begin_named(out, i, device->options[i].name);
        json_add_string(out, ",\"help\":", device->options[i].help);
        json_add_string(out, ",\"kind\":", option_kinds[device->options[i].kind]);
        print_names(out, "choices", choice_names(&device->options[i]));
        text_append(out, "}");
    }
    text_append(out, "],\n\"inputs\":[");
    for (uint32_t i = 0; i < device->input_count; i++) {
        const ferry_input *input = &device->inputs[i];
        begin_named(out, i, input->name);
        json_add_string(out, ",\"help\":", input->help);
        print_names(out, "arguments",
                    (name_list){input->arguments, sizeof(ferry_argument), input->argument_count});
        text_append(out, "}");
    }
    text_append(out, "],\n\"outputs\":[");
    for (uint32_t i = 0; i < device->output_count; i++) {
        begin_named(out, i, device->outputs[i].name);
        json_add_string(out, ",\"help\":", device->outputs[i].help);
        json_add_string(out, ",\"kind\":", output_kinds[device->outputs[i].kind]);
        text_append(out, ",\"bits\":%" PRIu32 "}", device->outputs[i].bits);
    }
    text_append(out, "]");
}

static void print_device(text *out, const ferry_device *device) {
    json_add_string(out, ",\"device\":", device->name);
    text_append(out, ",\n\"cycles_per_second\":%" PRIu64 ",\"big_endian\":%s,\"memory_blank\":%u",
                cycles_in(device, MICROSECONDS_IN_A_SECOND), json_truth(device->big_endian),
                (unsigned)device->memory_blank);
    print_names(out, "ports", port_names(device));
    print_signals(out, device);
}

static void print_rules(text *out, const oracle *o, const suite *s, const vector_list *list) {
    rule_flags tested = {{false}};
    for (size_t i = 0; i < list->count; i++) {
        tested.has[list->items[i].rule] = true;
    }
    text_append(out, ",\n\"evidence_is\":\"model-labelled\",\"rules\":[");
    size_t printed = 0;
    for (int rule = 0; rule < RULE_LIMIT; rule++) {
        if (tested.has[rule]) {
            begin_named(out, printed++, rule_at(o, rule)->id);
            json_add_string(out, ",\"evidence\":", rule_evidence(o, rule));
            json_add_string(out, ",\"summary\":", rule_at(o, rule)->summary);
            text_append(out, ",\"describes_reset\":%s}", json_truth(s->describes_reset.has[rule]));
        }
    }
    text_append(out, "]");
}

static void print_setting(text *out, const ferry_option *option, const trace_setting *setting) {
    if (option->kind == FERRY_OPTION_CHOICE) {
        json_add_string(out, ":{\"choice\":", option->choices[setting->number]);
    } else if (option->kind == FERRY_OPTION_NUMBER) {
        text_append(out, ":{\"number\":%" PRIu32, setting->number);
    } else {
        json_add_string(out, ":{\"data\":{\"pattern\":", pattern_name(setting->pattern));
        text_append(out, ",\"size\":%" PRIu32, setting->number);
        if (setting->patch.count != 0) {
            text_append(out,
                        ",\"patch\":{\"offset\":%" PRIu32 ",\"word\":%" PRIu32 ",\"count\":%" PRIu32
                        "}",
                        setting->patch.offset, setting->patch.word, setting->patch.count);
        }
        text_append(out, "}");
    }
    text_append(out, "}");
}

static void print_setup(text *out, const trace_case *options) {
    const ferry_device *device = options->device;
    const char *before = "";
    text_append(out, ",\n\"options\":{");
    for (uint32_t i = 0; i < device->option_count; i++) {
        if (options->settings[i].number != 0) {
            json_add_string(out, before, device->options[i].name);
            print_setting(out, &device->options[i], &options->settings[i]);
            before = ",";
        }
    }
    text_append(out, "},\"memory_size\":%" PRIu64, (uint64_t)options_memory_size(options));
}

/* A test from the corpus looks at all that it can, and needs only what changes the device. */
static void list_needs(text *needs, const vector *v) {
    const ferry_device *device = v->program.options.device;
    for (uint32_t i = 0; i < device->option_count; i++) {
        const ferry_option *option = &device->options[i];
        uint32_t number = v->program.options.settings[i].number;
        if (number != 0 && option->kind == FERRY_OPTION_CHOICE) {
            json_list_add(needs, "option %s=%s", option->name, option->choices[number]);
        } else if (number != 0) {
            json_list_add(needs, "option %s", option->name);
        }
    }
    for (size_t i = 0; i < v->program.count; i++) {
        const statement *s = &v->program.lines[i].statement;
        if (s->kind == STATEMENT_SET) {
            json_list_add(needs, "input %s", device->inputs[s->signal].name);
        } else if (s->kind == STATEMENT_GET && !v->from_corpus) {
            json_list_add(needs, "output %s", device->outputs[s->signal].name);
        } else if (s->kind == STATEMENT_RESET) {
            json_list_add(needs, "reset");
        } else if (s->kind == STATEMENT_RELOAD && !v->from_corpus) {
            json_list_add(needs, "saving");
        }
    }
    if (v->timed) {
        json_list_add(needs, "timing");
    }
}

static void print_heading(text *out, const oracle *o, const vector *v) {
    text needs = {0};
    list_needs(&needs, v);
    json_add_string(out, ",\"rule\":", rule_at(o, v->rule)->id);
    json_add_string(out, ",\"evidence\":", rule_evidence(o, v->rule));
    json_add_string(out, ",\"sentence\":", text_string(&v->sentence));
    text_append(out, ",\n\"large\":%s,\"needs\":[%s],\"rests_on\":[%s]", json_truth(v->large),
                text_string(&needs), text_string(&v->rests_on));
    if (v->from_corpus) {
        text_append(out, ",\"also_uses\":[%s]", text_string(&v->also_uses));
    }
    print_setup(out, &v->program.options);
    text_append(out, ",\"holds_with\":[%s]", text_string(&v->holds_with));
    text_free(&needs);
}

void vectors_print(text *out, const subject *tested, const suite *s, const vector_list *list) {
    step_table table = {0};
    step_list *steps = allocate(list->count * sizeof *steps);
    for (size_t i = 0; i < list->count; i++) {
        steps_of_program(&table, &list->items[i].program, &steps[i]);
    }
    steps_share(&table, steps, list->count);
    text_append(out, "{\"format\":\"ferry-vectors\",\"version\":%d", VECTORS_VERSION);
    print_device(out, tested->description);
    print_rules(out, tested->oracle, s, list);
    text_append(out, ",\n\"tests\":[");
    for (size_t i = 0; i < list->count; i++) {
        begin_named(out, i, list->items[i].name.chars);
        print_heading(out, tested->oracle, &list->items[i]);
        text_append(out, ",\"steps\":");
        steps_print(out, &table, &steps[i]);
        text_append(out, "}");
        free(steps[i].steps);
    }
    text_append(out, "],\n\"routines\":{%s},\n\"", text_string(&table.routines));
    seal_add(out, "\":\"", "\"}\n");
    free(steps);
    step_table_free(&table);
}
