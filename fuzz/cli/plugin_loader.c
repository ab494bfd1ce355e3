#include "fuzz/cli/plugin_loader.h"

#include "ferry/ferry.h"
#include "fuzz/cli/sanitized.h"
#include "fuzz/targets/subjects.h"
#include "fuzz/trace/description.h"

#include <dlfcn.h>
#include <string.h>

const subject *find_subject(const char *name) {
    const subject *found = subject_named(name);
    if (!found) {
        text known = {0};
        for (uint32_t i = 0; subject_at(i); i++) {
            text_append(&known, "%s%s", i ? ", " : "", subject_at(i)->description->name);
        }
        cli_fail("unknown device '%s'; ferry has: %s", name, text_string(&known));
        text_free(&known);
    }
    return found;
}

static bool all_named(name_list list) {
    for (uint32_t i = 0; i < list.count; i++) {
        if (!list.items || !names_at(list, i)) {
            return false;
        }
    }
    return true;
}

/* A misspelt name would otherwise leave that part untested without a word. */
static void check_names(name_list given, name_list known, const char *what, text *fault) {
    for (uint32_t i = 0; i < given.count && fault->length == 0; i++) {
        if (names_find(known, names_at(given, i)) < 0) {
            text_append(fault, "has the %s '%s', which is not one of: ", what, names_at(given, i));
            names_print(fault, known);
        }
    }
}

static void check_against(const ferry_device *device, const ferry_device *own, text *fault) {
    check_names(option_names(device), option_names(own), "option", fault);
    check_names(input_names(device), input_names(own), "input", fault);
    check_names(output_names(device), output_names(own), "output", fault);
    for (uint32_t i = 0; i < device->option_count && fault->length == 0; i++) {
        const ferry_option *option = &device->options[i];
        const ferry_option *known = &own->options[names_find(option_names(own), option->name)];
        if (known->kind == FERRY_OPTION_CHOICE && option->choice_count == 0) {
            text_append(fault, "lists no choices for its option %s", option->name);
        }
        check_names(choice_names(option), choice_names(known), "choice", fault);
    }
}

static const char *structural_fault(const ferry_device *device) {
    if (!device->init || !device->read || !device->write) {
        return "needs init, read and write";
    }
    if ((device->input_count && !device->set) || (device->output_count && !device->get)) {
        return "lists inputs without set, or outputs without get";
    }
    if (!device->save != !device->load) {
        return "needs both save and load, or neither";
    }
    if (device->option_count > TRACE_MAX_OPTIONS || device->input_count > TRACE_MAX_SIGNALS ||
        device->output_count > TRACE_MAX_SIGNALS) {
        return "has more than 16 options, 32 inputs or 32 outputs";
    }
    bool named =
        all_named(option_names(device)) && all_named(input_names(device)) &&
        all_named(output_names(device)) && all_named(port_names(device)) &&
        all_named((name_list){device->registers, sizeof(ferry_register), device->register_count});
    for (uint32_t i = 0; named && i < device->option_count; i++) {
        named = all_named(choice_names(&device->options[i]));
    }
    return named ? NULL : "lists something without a name";
}

static bool device_is_usable(const char *path, const ferry_device *device) {
    if (!device || !device->name) {
        cli_fail("%s lists a device without a name", path);
        return false;
    }
    text fault = {0};
    const char *structural = structural_fault(device);
    const ferry_device *own = plugin_device(&ferry_builtin, device->name);
    if (structural) {
        text_append(&fault, "%s", structural);
    } else if (own) {
        check_against(device, own, &fault);
    }
    bool usable = fault.length == 0;
    if (!usable) {
        cli_fail("%s: its %s %s", path, device->name, fault.chars);
    }
    text_free(&fault);
    return usable;
}

static const ferry_plugin *checked(const char *path, const ferry_plugin *plugin) {
    if (plugin && plugin->interface_version != FERRY_INTERFACE_VERSION) {
        cli_fail("%s has version %u of the device interface, and this ferry takes version %d", path,
                 plugin->interface_version, FERRY_INTERFACE_VERSION);
        return NULL;
    }
    if (!plugin || !plugin->devices || plugin->device_count == 0) {
        cli_fail("%s offers no devices", path);
        return NULL;
    }
    for (uint32_t i = 0; i < plugin->device_count; i++) {
        if (!device_is_usable(path, plugin->devices[i])) {
            return NULL;
        }
    }
    return plugin;
}

const ferry_plugin *plugin_load(const cli_arguments *arguments, const char *path) {
    if (!become_sanitized(arguments)) {
        return NULL;
    }
    overlook_leaks();
    /* Without a slash, dlopen would search the system's folders and not this one. */
    text located = {0};
    text_append(&located, "%s%s", strchr(path, '/') ? "" : "./", path);
    void *library = dlopen(located.chars, RTLD_NOW | RTLD_LOCAL);
    text_free(&located);
    if (!library) {
        cli_fail("cannot load the plugin: %s", dlerror());
        return NULL;
    }
    const ferry_plugin *(*entry)(void) = NULL;
    void *symbol = dlsym(library, "ferry_plugin_entry");
    memcpy(&entry, &symbol, sizeof entry);
    if (!entry) {
        cli_fail("%s is not a ferry plugin: it does not export ferry_plugin_entry", path);
        return NULL;
    }
    return checked(path, entry());
}
