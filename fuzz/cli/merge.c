#include "fuzz/cli/cli.h"
#include "fuzz/cli/input_folders.h"
#include "fuzz/cli/output_file.h"
#include "fuzz/cli/sanitized.h"
#include "fuzz/devices/subjects.h"

enum { FLAG_FROM, FLAG_INTO, FLAG_PRUNE, FLAG_JSON };

static const cli_flag flags[] = {
    {"from", "DIR", "the --out folder of a fuzz run, or a corpus (default " DEFAULT_OUT_FOLDER ")",
     0},
    {"into", "DIR", "the corpus to add to (default corpus)", 0},
    {"prune", NULL, "also drop inputs that the others make needless", 0},
    {"json", NULL, "print the counts as JSON", 0},
};

static bool merge_folder(const char *device, const char *from, const char *into, bool prune) {
    if (!prune) {
        return merge_by_coverage(device, into, from, into);
    }
    text fresh = {0};
    bool merged = folder_make_beside(into, &fresh);
    if (merged) {
        /* An empty result would be a failure, and must not cost the corpus. */
        merged = merge_by_coverage(device, fresh.chars, from, into);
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
    if (!has_libfuzzer) {
        return cli_fail("merge needs libFuzzer, and this build of ferry has none");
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
