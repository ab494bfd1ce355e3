#include "fuzz/cli/cli.h"
#include "fuzz/devices/subjects.h"
#include "fuzz/engine/lockstep.h"
#include "fuzz/system/files.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { FLAG_DEVICE, FLAG_JSON };

static const cli_flag flags[] = {
    {"device", "DEVICE", "the input's device, if no folder in its path is named after one", 0},
    {"json", NULL, "print the trace inside JSON", 0},
};

/* The innermost folder that is named after a device. */
static const subject *subject_in_path(const char *path) {
    char *resolved = path_resolve(path);
    const subject *found = NULL;
    for (char *name = NULL; resolved && name != resolved && !found;) {
        name = resolved + (path_name(resolved) - resolved);
        found = subject_named(name);
        name[name == resolved ? 0 : -1] = '\0';
    }
    free(resolved);
    if (!found) {
        cli_fail("an input does not say which device it is for; give --device");
    }
    return found;
}

static void print_input(const subject *tested, const record *records, size_t size, bool json) {
    lockstep *l = lockstep_create(tested);
    text trace = {0};
    lockstep_show(l, records, record_count(size), true, &trace);
    if (l->refusal) {
        text_append(&trace, "# nothing runs, since these options are refused: %s\n", l->refusal);
    }
    if (json) {
        json_print_member("{", "device", tested->description->name);
        json_print_member(", ", "trace", trace.chars);
        print_result("}\n");
    } else {
        print_result("%s", trace.chars);
    }
    text_free(&trace);
    lockstep_destroy(l);
}

static int show(const cli_arguments *arguments) {
    const char *path = arguments->operands[0];
    const char *device = arguments->flags[FLAG_DEVICE];
    const char *suffix = strrchr(path, '.');
    if (suffix && strcmp(suffix, ".trace") == 0) {
        return cli_fail("%s is a trace already; show takes a fuzzer input", path);
    }
    FILE *file = cli_open(path);
    if (!file) {
        return EXIT_BAD_INPUT;
    }
    record records[RECORD_MAX_COUNT];
    size_t size = fread(records, 1, sizeof records, file);
    int cause = ferror(file) ? errno : 0;
    cli_close(file);
    if (cause) {
        return cli_fail("cannot read %s: %s", path, strerror(cause));
    }
    const subject *tested = device ? find_subject(device) : subject_in_path(path);
    if (!tested) {
        return EXIT_BAD_INPUT;
    }
    print_input(tested, records, size, arguments->flags[FLAG_JSON] != NULL);
    return EXIT_AGREES;
}

const cli_command show_command = {
    .name = "show",
    .operands = "INPUT",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "Print a fuzzer input as a trace, with the oracle's values",
    .flags = flags,
    .flag_count = FERRY_COUNT(flags),
    .run = show,
};
