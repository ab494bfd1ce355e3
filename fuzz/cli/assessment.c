#include "fuzz/cli/assessment.h"

#include "fuzz/cli/installed_suite.h"
#include "fuzz/cli/plugin_outline.h"
#include "fuzz/cli/report.h"
#include "fuzz/cli/rom_assessment.h"
#include "fuzz/devices/subjects.h"
#include "fuzz/trace/description.h"

#include <stdlib.h>

static bool add_device(assessment *a, const char *name, const ferry_plugin *plugin,
                       const rule_flags *accepted) {
    const subject *own = find_subject(name);
    if (!own) {
        return false;
    }
    for (size_t i = 0; i < a->count; i++) {
        if (a->devices[i].subject.oracle == own->oracle) {
            return true;
        }
    }
    device_result *result = &a->devices[a->count++];
    result->subject = *own;
    result->accepted = accepted[device_index(own->description)];
    result->subject.foreign = plugin ? plugin_device(plugin, own->description->name) : NULL;
    if (plugin && !result->subject.foreign) {
        cli_fail("the %s has no %s", foreign_noun(&a->source), own->description->name);
        return false;
    }
    return load_installed_suite(&result->suite, own);
}

/* The devices named, or else all that there are. NULL past the last. */
static const char *chosen_name(const cli_arguments *arguments, const ferry_plugin *plugin,
                               uint32_t index) {
    if (arguments->operand_count != 0) {
        return index < (uint32_t)arguments->operand_count ? arguments->operands[index] : NULL;
    }
    if (plugin) {
        return index < plugin->device_count ? plugin->devices[index]->name : NULL;
    }
    return index < DEVICE_COUNT ? subjects[index].description->name : NULL;
}

bool assessment_open(assessment *a, const cli_arguments *arguments) {
    const char *const *given = arguments->flags;
    *a = (assessment){.emulator = given[FLAG_EMULATOR],
                      .version = given[FLAG_EMULATOR_VERSION],
                      .out = given[FLAG_OUT] ? given[FLAG_OUT] : DEFAULT_OUT_FOLDER,
                      .untimed = given[FLAG_UNTIMED] != NULL,
                      .json = given[FLAG_JSON] != NULL,
                      .devices = allocate(DEVICE_COUNT * sizeof(device_result))};
    if (!foreign_choose(&a->source, given[FLAG_PLUGIN], given[FLAG_EXEC])) {
        return false;
    }
    const ferry_plugin *plugin = a->source.flag ? plugin_outline(arguments, &a->source) : NULL;
    rule_flags *accepted = plugin || !a->source.flag ? accepted_read(given[FLAG_ACCEPT]) : NULL;
    bool good = accepted != NULL;
    for (uint32_t i = 0; good && chosen_name(arguments, plugin, i); i++) {
        good = add_device(a, chosen_name(arguments, plugin, i), plugin, accepted);
    }
    free(accepted);
    return good;
}

uint64_t suite_values_compared(const device_result *result) {
    uint64_t count = result->rom ? result->rom->result.values : 0;
    for (size_t i = 0; i < result->suite.count; i++) {
        count += result->cases[i].outcome == CASE_SKIPPED ? 0 : result->cases[i].values_compared;
    }
    return count;
}

int suite_status(const device_result *result) {
    if (findings_count(result, VERDICT_BROKEN) != 0) {
        return EXIT_DIFFERS;
    }
    /* A ROM also counts the values of the cases that it goes on to skip. */
    if (suite_values_compared(result) == 0 ||
        (result->rom && count_verdicts(result, VERDICT_UNTESTED) == count_rules(result))) {
        return cli_fail("nothing was compared on %s, so there is no verdict",
                        result->subject.description->name);
    }
    return EXIT_AGREES;
}

void assessment_free(assessment *a) {
    for (size_t i = 0; i < a->count; i++) {
        device_result *result = &a->devices[i];
        for (int rule = 0; rule < RULE_LIMIT; rule++) {
            finding_free(&result->findings[rule]);
            text_free(&result->files[rule].path);
        }
        free(result->cases);
        suite_free(&result->suite);
        if (result->rom) {
            rom_result_free(&result->rom->result);
            free(result->rom);
        }
    }
    free(a->devices);
}
