#include "fuzz/cli/foreign.h"

#include "fuzz/cli/plugin_loader.h"
#include "fuzz/cli/sanitized.h"
#include "fuzz/devices/subjects.h"
#include "fuzz/exec/program_plugin.h"
#include "fuzz/system/self.h"
#include "fuzz/trace/description.h"

#include <string.h>

bool foreign_choose(foreign_source *source, const char *library, const char *command) {
    if (library && command) {
        cli_fail("give --plugin or --exec, not both");
        return false;
    }
    *source = command ? (foreign_source){"exec", command}
                      : (foreign_source){library ? "plugin" : NULL, library};
    return true;
}

bool foreign_is_program(const foreign_source *source) {
    return source->flag && strcmp(source->flag, "exec") == 0;
}

const char *foreign_noun(const foreign_source *source) {
    return foreign_is_program(source) ? "program" : "plugin";
}

foreign_source foreign_in_words(char *const *words) {
    return words[0][0] != '\0' ? (foreign_source){words[0], words[1]}
                               : (foreign_source){NULL, NULL};
}

static const ferry_plugin *start_program(const char *command, heartbeat *beat, text *error) {
    overlook_leaks();
    const ferry_plugin *plugin = program_plugin_start(command, beat, error);
    return plugin ? plugin_checked(command, plugin, error) : NULL;
}

const ferry_plugin *foreign_try_load(const foreign_source *source, heartbeat *beat, text *error) {
    beat->running = beat->starting = true;
    const ferry_plugin *plugin = foreign_is_program(source)
                                     ? start_program(source->value, beat, error)
                                     : plugin_load(source->value, error);
    beat->steps++;
    beat->running = beat->starting = false;
    return plugin;
}

const ferry_plugin *foreign_load(const foreign_source *source, heartbeat *beat) {
    text error = {0};
    const ferry_plugin *plugin = source->flag ? foreign_try_load(source, beat, &error) : NULL;
    if (source->flag && !plugin) {
        foreign_end_child(cli_fail("%s", error.chars));
    }
    return plugin;
}

subject foreign_load_subject(const foreign_source *source, uint32_t device, heartbeat *beat) {
    subject loaded = subjects[device];
    const ferry_plugin *plugin = foreign_load(source, beat);
    loaded.foreign = plugin ? plugin_device(plugin, loaded.description->name) : NULL;
    if (plugin && !loaded.foreign) {
        foreign_end_child(
            cli_fail("the %s no longer has %s", foreign_noun(source), loaded.description->name));
    }
    return loaded;
}

void foreign_end_child(int status) {
    program_plugin_end();
    self_end(status);
}
