#include "fuzz/cli/rom_suite.h"

#include "ferry/ferry.h"
#include "fuzz/cli/installed_suite.h"
#include "fuzz/cli/output_file.h"
#include "fuzz/devices/machines.h"
#include "fuzz/devices/subjects.h"
#include "fuzz/rom/suite_rom.h"

#include <string.h>

typedef struct suite_export {
    const char *folder;
    bool json;
    uint32_t written;
    rule_flags left_out[DEVICE_COUNT];
} suite_export;

void append_missing_guests(text *out, const char *device) {
    const char *gcc = rom_missing_compiler(device);
    if (gcc) {
        text_append(out,
                    "a ROM for %s needs %s, and this ferry was built without it: "
                    "install it (docs/ql-rom.md) and build again, or use a package",
                    device, gcc);
        return;
    }
    text_append(out,
                "a ROM for %s needs clang and lld, and this ferry was built without them: "
                "install both and build again, or use a package (docs/building.md)",
                device);
}

static bool take_rules(suite_export *e, const char *list) {
    while (list && *list != '\0') {
        size_t length = strcspn(list, ", ");
        bool known = length == 0;
        for (uint32_t i = 0; i < DEVICE_COUNT && length != 0; i++) {
            int rule = rule_find(subjects[i].oracle, list, length);
            if (rule != RULE_NONE) {
                known = e->left_out[i].has[rule] = true;
            }
        }
        if (!known) {
            cli_fail("--without: there is no rule '%.*s'", (int)length, list);
            return false;
        }
        list += length + (list[length] != '\0');
    }
    return true;
}

static void print_left_out(const suite_rom_plan *plan, const suite_rom *made) {
    const char *before = "\n   {";
    for (size_t i = 0; i < plan->suite->count; i++) {
        if (made->refusals[i]) {
            json_print_member(before, "case", plan->suite->cases[i].name.chars);
            json_print_member(", ", "cause", made->refusals[i]);
            print_result("}");
            before = ",\n   {";
        }
    }
}

static void print_json(const suite_export *e, const suite_rom_plan *plan, const suite_rom *made,
                       const char *path) {
    const oracle *o = plan->subject->oracle;
    json_print_member(e->written ? ",\n {" : "\n {", "rom", path);
    json_print_member(", ", "device", plan->subject->description->name);
    json_print_member(", ", "console", plan->machine->consoles[plan->console]);
    print_result(", \"cases\": %u, \"result_address\": \"%08X\",\n  \"rules\": [", made->cases,
                 plan->machine->result_address);
    const char *separator = "";
    for (uint32_t rule = 0; rule < o->rule_count; rule++) {
        if (made->covered.has[rule]) {
            print_result("%s\"%s\"", separator, o->rules[rule].id);
            separator = ", ";
        }
    }
    print_result("],\n  \"left_out\": [");
    print_left_out(plan, made);
    print_result("]}");
}

static void print_summary(const suite_rom_plan *plan, const suite_rom *made, const char *path) {
    const oracle *o = plan->subject->oracle;
    uint32_t all[2] = {0, 0};
    uint32_t covered[2] = {0, 0};
    for (int rule = 0; rule < (int)o->rule_count; rule++) {
        all[rule_is_disputed(o, rule)]++;
        covered[rule_is_disputed(o, rule)] += made->covered.has[rule];
    }
    print_result("%s: %u of %u settled rules and %u of %u disputed, in %u of %zu cases\n", path,
                 covered[0], all[0], covered[1], all[1], made->cases, plan->suite->count);
}

static bool export_for_console(suite_export *e, const suite_rom_plan *plan) {
    const rom_machine *machine = plan->machine;
    bool has_others = machine->consoles[1] != NULL;
    text path = {0};
    text_append(&path, "%s/%s%s%s%s", e->folder, machine->device->name, has_others ? "-" : "",
                has_others ? machine->consoles[plan->console] : "", machine->suffix);
    suite_rom made;
    const char *cause = suite_rom_build(&made, plan);
    if (cause) {
        cli_fail("cannot make %s: %s", path.chars, cause);
    }
    bool good = !cause && output_make_folder(e->folder) &&
                output_write(path.chars, made.file.data, made.file.size);
    if (good && e->json) {
        print_json(e, plan, &made, path.chars);
    } else if (good) {
        print_summary(plan, &made, path.chars);
    }
    e->written += good;
    suite_rom_free(&made);
    text_free(&path);
    return good;
}

static bool export_device(suite_export *e, const rom_machine *machine) {
    uint32_t device = device_index(machine->device);
    if (!rom_guests_are_built(machine->device->name)) {
        text cause = {0};
        append_missing_guests(&cause, machine->device->name);
        cli_fail("%s", cause.chars);
        text_free(&cause);
        return false;
    }
    suite s = {0};
    suite_rom_plan plan = {.subject = &subjects[device],
                           .device_number = device,
                           .suite = &s,
                           .machine = machine,
                           .release = FERRY_VERSION,
                           .left_out = e->left_out[device]};
    bool good = load_installed_suite(&s, plan.subject);
    for (; good && machine->consoles[plan.console]; plan.console++) {
        good = export_for_console(e, &plan);
    }
    suite_free(&s);
    return good;
}

static bool choose_devices(const cli_arguments *arguments, bool *wanted) {
    bool good = choose_subjects(arguments, wanted);
    for (uint32_t i = 0; good && arguments->operand_count != 0 && i < DEVICE_COUNT; i++) {
        if (wanted[i] && !rom_machine_of(subjects[i].description)) {
            cli_fail("%s has no ROM", subjects[i].description->name);
            good = false;
        }
    }
    return good;
}

int export_suite_roms(const cli_arguments *arguments, const char *folder, const char *without,
                      bool json) {
    suite_export e = {.folder = folder, .json = json};
    bool wanted[DEVICE_COUNT];
    if (!choose_devices(arguments, wanted) || !take_rules(&e, without)) {
        return EXIT_BAD_INPUT;
    }
    bool good = true;
    print_result("%s", json ? "{\"roms\": [" : "");
    for (const rom_machine *const *machine = rom_machines; *machine; machine++) {
        if (wanted[device_index((*machine)->device)]) {
            good &= export_device(&e, *machine);
        }
    }
    print_result("%s", json ? "]}\n" : "");
    return good ? EXIT_AGREES : EXIT_BAD_INPUT;
}
