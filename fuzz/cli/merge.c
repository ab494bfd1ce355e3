#include "fuzz/cli/child.h"
#include "fuzz/cli/cli.h"
#include "fuzz/cli/input_folders.h"
#include "fuzz/cli/last_words.h"
#include "fuzz/cli/output_file.h"
#include "fuzz/cli/sanitized.h"
#include "fuzz/devices/subjects.h"
#include "fuzz/engine/lockstep.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { FLAG_FROM, FLAG_INTO, FLAG_PRUNE, FLAG_JSON };

static const cli_flag flags[] = {
    {"from", "DIR", "the --out folder of a fuzz run, or a corpus (default " DEFAULT_OUT_FOLDER ")",
     0},
    {"into", "DIR", "the corpus to add to (default corpus)", 0},
    {"prune", NULL, "also drop inputs that the others make needless", 0},
    {"json", NULL, "print the counts as JSON", 0},
};

#define CHILD_VARIABLE "FERRY_MERGING_DEVICE"

static lockstep *merging;

static void run_input(const uint8_t *bytes, size_t size) {
    lockstep_run(merging, (const record *)bytes, record_count(size));
}

void merge_take_over_if_child(int argc, char **argv) {
    const char *device = getenv(CHILD_VARIABLE);
    if (device && subject_named(device) && argc > 1) {
        merging = lockstep_create(subject_named(device));
        run_libfuzzer(subject_named(device), argv, run_input);
    }
}

static const char *const link_names[] = {"ferry", "out", "from", "old"};

/* libFuzzer passes its arguments through a shell unquoted, so it sees only links with plain names.
 */
static _Noreturn void merge_through_links(const char *scratch, const char *device,
                                          const char *const *targets) {
    char *resolved[FERRY_COUNT(link_names)];
    for (size_t i = 0; i < FERRY_COUNT(link_names); i++) {
        resolved[i] = realpath(targets[i], NULL);
    }
    bool linked = chdir(scratch) == 0;
    for (size_t i = 0; i < FERRY_COUNT(link_names); i++) {
        linked = linked && resolved[i] && symlink(resolved[i], link_names[i]) == 0;
    }
    if (linked) {
        setenv(CHILD_VARIABLE, device, 1);
        execl("./ferry", "./ferry", "-set_cover_merge=1", "-merge_control_file=control",
              "-max_len=16384", "-exact_artifact_path=/dev/null", "out/", "from/", "old/",
              (char *)NULL);
    }
    _exit(cli_fail("%s", strerror(errno)));
}

static void remove_in(const char *folder, const char *name) {
    text path = {0};
    text_append(&path, "%s/%s", folder, name);
    unlink(path.chars);
    text_free(&path);
}

/* libFuzzer starts its helper through a shell, and reports success even if that never ran. */
static bool ran_any_input(const char *scratch) {
    text path = {0};
    text_append(&path, "%s/control", scratch);
    FILE *control = fopen(path.chars, "rb");
    bool ran = false;
    for (char line[64]; control && !ran && fgets(line, sizeof line, control);) {
        ran = strncmp(line, "STARTED ", 8) == 0;
    }
    if (control) {
        fclose(control);
    }
    text_free(&path);
    return ran;
}

/* Adds to `out` a small set of the inputs in `from` and `old` that reach anything new. */
static bool run_merge(const char *device, const char *out, const char *from, const char *old) {
    text scratch = {0};
    text program = {0};
    program_path(&program);
    FILE *log = child_log_open();
    text cause = {0};
    bool merged = folder_make_beside(old, &scratch);
    if (merged) {
        child c;
        if (child_fork(&c, NULL, log)) {
            merge_through_links(scratch.chars, device,
                                (const char *[]){program.chars, out, from, old});
        }
        if (child_wait(&c, HANG_SECONDS) != CHILD_ENDED || c.status != 0) {
            last_words(log, &cause);
        } else if (folder_count_files(from) != 0 && !ran_any_input(scratch.chars)) {
            text_append(&cause, "libFuzzer ran no input; it needs /bin/sh, and room on the disk");
        } else if (folder_remove_empty_inputs(out) != 0) {
            text_append(&cause, "some inputs could not be written; is the disk full?");
        }
        for (size_t i = 0; i < FERRY_COUNT(link_names); i++) {
            remove_in(scratch.chars, link_names[i]);
        }
        remove_in(scratch.chars, "control");
        rmdir(scratch.chars);
    }
    if (cause.length != 0) {
        cli_fail("cannot merge %s: %s", from, cause.chars);
        merged = false;
    }
    fclose(log);
    text_free(&cause);
    text_free(&scratch);
    text_free(&program);
    return merged;
}

static bool merge_folder(const char *device, const char *from, const char *into, bool prune) {
    if (!prune) {
        return run_merge(device, into, from, into);
    }
    text fresh = {0};
    bool merged = folder_make_beside(into, &fresh);
    if (merged) {
        /* An empty result would be a failure, and must not cost the corpus. */
        merged = run_merge(device, fresh.chars, from, into);
        merged &=
            folder_move_files(fresh.chars, into, merged && folder_count_files(fresh.chars) != 0);
    }
    text_free(&fresh);
    return merged;
}

/* Returns how many devices it merged, 0 or 1, or -1 once it has said why it cannot. */
static int merge_device(const cli_arguments *arguments, const char *device, bool first) {
    const char *source =
        arguments->flags[FLAG_FROM] ? arguments->flags[FLAG_FROM] : DEFAULT_OUT_FOLDER;
    text from = {0};
    text into = {0};
    kept_inputs_path(&from, source, device);
    if (!is_folder(from.chars)) {
        text_cut(&from, 0);
        corpus_inputs_path(&from, source, device);
    }
    corpus_inputs_path(&into, arguments->flags[FLAG_INTO] ? arguments->flags[FLAG_INTO] : "corpus",
                       device);
    size_t before = folder_count_files(into.chars);
    int merged = is_folder(from.chars);
    if (merged &&
        !(output_make_folder(into.chars) &&
          merge_folder(device, from.chars, into.chars, arguments->flags[FLAG_PRUNE] != NULL))) {
        merged = -1;
    }
    if (merged > 0 && arguments->flags[FLAG_JSON]) {
        json_print_member(first ? "{\"devices\": [\n {" : ",\n {", "name", device);
        print_result(", \"before\": %zu, \"after\": %zu}", before, folder_count_files(into.chars));
    } else if (merged > 0) {
        print_result("%s: %zu inputs before, %zu now\n", into.chars, before,
                     folder_count_files(into.chars));
    }
    text_free(&from);
    text_free(&into);
    return merged;
}

static int merge(const cli_arguments *arguments) {
    if (!become_sanitized(arguments)) {
        return EXIT_BAD_INPUT;
    }
    int named = arguments->operand_count;
    int total = 0;
    for (int i = 0; named ? i < named : i < DEVICE_COUNT; i++) {
        const subject *own = named ? find_subject(arguments->operands[i]) : &subjects[i];
        int merged = own ? merge_device(arguments, own->description->name, total == 0) : -1;
        if (merged < 0) {
            return EXIT_BAD_INPUT;
        }
        total += merged;
    }
    if (total == 0) {
        return cli_fail(
            "there is nothing to merge: the --from folder has no inputs/DEVICE or DEVICE/inputs");
    }
    print_result("%s", arguments->flags[FLAG_JSON] ? "]}\n" : "");
    return EXIT_AGREES;
}

const cli_command merge_command = {
    .name = "merge",
    .operands = "[DEVICE...]",
    .max_operands = -1,
    .summary = "Add a fuzz run's inputs to a corpus, where they reach anything new",
    .details = "Pruning drops only inputs that are named by their hash.",
    .flags = flags,
    .flag_count = FERRY_COUNT(flags),
    .run = merge,
};
