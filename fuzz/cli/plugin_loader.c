#include "fuzz/cli/plugin_loader.h"

#include "ferry/ferry.h"
#include "fuzz/cli/layout.h"
#include "fuzz/cli/sanitized.h"
#include "fuzz/system/library.h"
#include "fuzz/trace/description.h"

#include <string.h>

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

/* Someone who has typed the header out in another language may have left a field out. */
#define LAYOUT_HINT "not laid out as in ferry/device.h: compare with `ferry list --layout`"

static bool device_is_usable(const char *path, const ferry_device *device, text *error) {
    if (!device || !device->name) {
        text_append(error, "%s lists a device without a name", path);
        return false;
    }
    text fault = {0};
    const ferry_device *own = plugin_device(&ferry_builtin, device->name);
    if (!device->init || !device->read || !device->write || device->size > INT32_MAX) {
        text_append(&fault, "needs init, read and write, and a size below 2 GiB; if it has them, "
                            "its struct is " LAYOUT_HINT);
    } else if (structural_fault(device)) {
        text_append(&fault, "%s", structural_fault(device));
    } else if (own) {
        check_against(device, own, &fault);
    }
    if (fault.length != 0) {
        text_append(error, "%s: its %s %s", path, device->name, fault.chars);
    }
    text_free(&fault);
    return error->length == 0;
}

const ferry_plugin *plugin_checked(const char *path, const ferry_plugin *plugin, text *error) {
    if (plugin && plugin->interface_version != FERRY_INTERFACE_VERSION) {
        text_append(error,
                    "%s has version %u of the device interface, and this ferry takes version %d",
                    path, plugin->interface_version, FERRY_INTERFACE_VERSION);
        return NULL;
    }
    if (!plugin || !plugin->devices || plugin->device_count == 0) {
        text_append(error, "%s offers no devices", path);
        return NULL;
    }
    for (uint32_t i = 0; i < plugin->device_count; i++) {
        if (!device_is_usable(path, plugin->devices[i], error)) {
            return NULL;
        }
    }
    return plugin;
}

const char *plugin_load_hint(const char *cause) {
    static const char *const signs[] = {"ASan runtime", "libasan",   "libtsan",     "liblsan",
                                        "libclang_rt",  "__asan_",   "__ubsan_",    "__msan_",
                                        "__tsan_",      "__hwasan_", "__sanitizer_"};
    if (holds_any(cause, signs, FERRY_COUNT(signs))) {
        return sanitizer_advice;
    }
    static const char *const faults[] = {"SEGV", "segmentation fault", "access violation"};
    return holds_any(cause, faults, FERRY_COUNT(faults)) ? "; perhaps its structs are " LAYOUT_HINT
                                                         : "";
}

/* A plugin need not state its layout. */
static bool layout_is_usable(const char *path, void *library, text *error) {
    typedef const char *(*layout_function)(void);
    layout_function layout = (layout_function)library_find(library, "ferry_plugin_layout");
    text fault = {0};
    bool usable = !layout || layout_check(layout(), &fault);
    if (!usable) {
        text_append(error, "%s: %s", path, fault.chars);
    }
    text_free(&fault);
    return usable;
}

const ferry_plugin *plugin_load(const char *path, text *error) {
    overlook_leaks();
    const char *cause = NULL;
    void *library = library_open(path, &cause);
    if (!library) {
        text_append(error, "cannot load the plugin: %s%s", cause, plugin_load_hint(cause));
        return NULL;
    }
    typedef const ferry_plugin *(*entry_function)(void);
    entry_function entry = (entry_function)library_find(library, "ferry_plugin_entry");
    if (!entry) {
        text_append(error, "%s is not a ferry plugin: it does not export ferry_plugin_entry", path);
        return NULL;
    }
    return layout_is_usable(path, library, error) ? plugin_checked(path, entry(), error) : NULL;
}
