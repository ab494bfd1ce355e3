#include "fuzz/cli/cli.h"
#include "fuzz/cli/layout.h"
#include "fuzz/devices/subjects.h"
#include "fuzz/engine/rules.h"
#include "fuzz/trace/description.h"

enum { FLAG_JSON, FLAG_LAYOUT };

static const cli_flag flags[] = {
    {"json", NULL, "print the descriptions as JSON", 0},
    {"layout", NULL, "list the offsets and sizes in a plugin's structs instead", 0},
};

/* One entry of a section, in the two parts that both formats show. */
typedef struct entry {
    const char *name;
    text form;
    text help;
} entry;

static void describe_register(const subject *listed, uint32_t index, entry *e) {
    const ferry_register *r = &listed->description->registers[index];
    e->name = r->name;
    text_append(&e->form, "%08X", r->address);
    text_append(&e->help, "%u-bit, takes %u byte%s", r->width, r->size, r->size == 1 ? "" : "s");
    text_append(&e->help, "%s%s%s",
                r->flags & FERRY_REGISTER_READ_ACTS ? "; reading changes it" : "",
                r->flags & FERRY_REGISTER_NO_READ ? "; writes only" : "",
                r->flags & FERRY_REGISTER_NO_WRITE ? "; reads only" : "");
    if (r->shared_bits) {
        text_append(&e->help, "; bits %02X are other hardware's", r->shared_bits);
    }
    if (r->when) {
        text_append(&e->help, "; with %s", r->when);
    }
}

static void describe_option(const subject *listed, uint32_t index, entry *e) {
    const ferry_option *option = &listed->description->options[index];
    e->name = option->name;
    for (uint32_t i = 0; i < option->choice_count; i++) {
        text_append(&e->form, "%s%s", i ? "|" : "", option->choices[i]);
    }
    if (option->kind != FERRY_OPTION_CHOICE) {
        text_append(&e->form, "%s",
                    option->kind == FERRY_OPTION_DATA
                        ? "FILE|addresses:SIZE|scrambled:SIZE|sparse:SIZE"
                        : "NUMBER");
    }
    text_append(&e->help, "%s", option->help);
}

static void describe_input(const subject *listed, uint32_t index, entry *e) {
    const ferry_input *input = &listed->description->inputs[index];
    e->name = input->name;
    for (uint32_t i = 0; i < input->argument_count; i++) {
        const ferry_argument *argument = &input->arguments[i];
        text_append(&e->form, "%s%s", i ? " " : "", argument->name);
        if (argument->max != UINT32_MAX) {
            text_append(&e->form, "(%X-%X)", argument->min, argument->max);
        }
    }
    text_append(&e->form, "%s", input_max_values(input) > input->argument_count ? "..." : "");
    text_append(&e->help, "%s", input->help);
}

static void describe_output(const subject *listed, uint32_t index, entry *e) {
    static const char *const kinds[] = {"level", "pulses", "sound", "memory"};
    const ferry_output *output = &listed->description->outputs[index];
    e->name = output->name;
    text_append(&e->form, "%s", kinds[output->kind]);
    text_append(&e->help, "%s", output->help);
}

static void describe_rule(const subject *listed, uint32_t index, entry *e) {
    e->name = listed->oracle->rules[index].id;
    text_append(&e->form, "%s", rule_evidence(listed->oracle, (int)index));
    text_append(&e->help, "%s", listed->oracle->rules[index].summary);
}

typedef struct section {
    const char *title;
    const char *form_key;
    uint32_t count;
    void (*describe)(const subject *listed, uint32_t index, entry *e);
} section;

static void print_section(const subject *listed, const section *part, bool json) {
    enum { FORM_COLUMNS = 20 };
    if (json || part->count != 0) {
        print_result(json ? ",\n  \"%s\": [" : "\n%s:\n", part->title);
    }
    for (uint32_t i = 0; i < part->count; i++) {
        entry e = {0};
        part->describe(listed, i, &e);
        if (json) {
            json_print_member(i ? ",\n   {" : "\n   {", "name", e.name);
            json_print_member(", ", part->form_key, text_string(&e.form));
            json_print_member(", ", "help", text_string(&e.help));
            print_result("}");
        } else if (e.form.length > FORM_COLUMNS) {
            print_result("  %-15s %s\n  %-15s %*s %s\n", e.name, e.form.chars, "", FORM_COLUMNS, "",
                         e.help.chars);
        } else {
            print_result("  %-15s %-*s %s\n", e.name, FORM_COLUMNS, text_string(&e.form),
                         e.help.chars);
        }
        text_free(&e.form);
        text_free(&e.help);
    }
    print_result("%s", json ? "]" : "");
}

static void print_heading(const ferry_device *device, bool json) {
    double hertz = (double)device->clock_cycles / device->clock_seconds;
    if (json) {
        json_print_member("\n {", "name", device->name);
        json_print_member(", ", "help", device->help);
        print_result(", \"clock_hz\": %.2f, \"size\": %zu, \"ports\": [", hertz, device->size);
        for (uint32_t i = 0; i < device->port_count; i++) {
            print_result("%s", i ? ", " : "");
            json_print_string(device->ports[i]);
        }
        print_result("]");
        return;
    }
    text ports = {0};
    names_print(&ports, port_names(device));
    print_result("%s: %s\nclock %.0f Hz; %s-endian; ports: %s\n", device->name, device->help, hertz,
                 device->big_endian ? "big" : "little", ports.chars);
    text_free(&ports);
}

static void print_device(const subject *listed, bool json) {
    const ferry_device *device = listed->description;
    const section sections[] = {
        {"registers", "address", device->register_count, describe_register},
        {"options", "values", device->option_count, describe_option},
        {"inputs", "arguments", device->input_count, describe_input},
        {"outputs", "kind", device->output_count, describe_output},
        {"rules", "evidence", listed->oracle->rule_count, describe_rule},
    };
    print_heading(device, json);
    for (size_t i = 0; i < FERRY_COUNT(sections); i++) {
        print_section(listed, &sections[i], json);
    }
    print_result("%s", json ? "}" : "");
}

static int list(const cli_arguments *arguments) {
    bool json = arguments->flags[FLAG_JSON] != NULL;
    if (arguments->flags[FLAG_LAYOUT]) {
        if (arguments->operand_count) {
            return cli_fail("--layout takes no device: the structs are the same for all");
        }
        layout_print(json);
        return EXIT_AGREES;
    }
    const subject *only = arguments->operand_count ? find_subject(arguments->operands[0]) : NULL;
    if (arguments->operand_count && !only) {
        return EXIT_BAD_INPUT;
    }
    print_result("%s", json ? "{\"devices\": [" : "");
    for (uint32_t i = 0; only ? i == 0 : i < DEVICE_COUNT; i++) {
        const subject *listed = only ? only : &subjects[i];
        if (only || json) {
            print_result("%s", i ? "," : "");
            print_device(listed, json);
        } else {
            print_result("%-10s %s\n", listed->description->name, listed->description->help);
        }
    }
    print_result("%s", json ? "]}\n" : "");
    return EXIT_AGREES;
}

const cli_command list_command = {
    .name = "list",
    .operands = "[DEVICE]",
    .max_operands = 1,
    .summary = "List the devices, or one's registers, options, signals and rules",
    .flags = flags,
    .flag_count = FERRY_COUNT(flags),
    .run = list,
};
