#include "fuzz/cli/libfuzzer/driver.h"

#include "fuzz/cli/input_folders.h"
#include "fuzz/cli/sanitized.h"
#include "fuzz/engine/record.h"
#include "fuzz/system/files.h"
#include "fuzz/system/self.h"
#include "fuzz/targets/mutator_hooks.h"

#include <string.h>

/* NOLINTNEXTLINE(bugprone-reserved-identifier): the linker's name for libFuzzer's main */
int __real_main(int argc, char **argv);

const bool has_libfuzzer = true;

static void (*test_input)(const uint8_t *bytes, size_t size, bool is_new);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    test_input(bytes, size, has_mutated);
    return 0;
}

void run_libfuzzer(const subject *tested, char **arguments,
                   void (*test)(const uint8_t *bytes, size_t size, bool is_new)) {
    int count = 0;
    while (arguments[count]) {
        count++;
    }
    overlook_leaks();
    mutated_subject = tested;
    test_input = test;
    self_end(__real_main(count, arguments));
}

/* libFuzzer reads a folder in the file system's order, so one seed would give another search in
 * each copy of a corpus. It gets the files by name instead, if its list can hold them all. */
static void name_seed_inputs(const char *folder, text *argument) {
    folder_listing listing;
    bool can_list = folder_list(folder, &listing) && listing.count != 0;
    text path = {0};
    for (size_t i = 0; can_list && i < listing.count; i++) {
        path_in(&path, folder, listing.names[i]);
        can_list = !strchr(path.chars, ',') && path_kind_of(path.chars, NULL) == PATH_IS_FILE &&
                   path.chars[0] != '@';
        text_append(argument, "%s%s", i == 0 ? "-seed_inputs=" : ",", path.chars);
    }
    if (!can_list) {
        text_cut(argument, 0);
        text_append(argument, "%s", folder);
    }
    text_free(&path);
    folder_listing_free(&listing);
}

void search_run(const search_plan *plan) {
    text made[5] = {{0}};
    text_append(&made[0], "-seed=%u", plan->seed);
    text_append(&made[1], "-max_len=%zu", RECORD_MAX_COUNT * sizeof(record));
    /* Favouring quick inputs goes by the clock, which a seeded run must not. */
    text_append(&made[2], "-entropic_scale_per_exec_time=%d", plan->seed == 0);
    text_append(&made[3], "-reload=%d", plan->has_company);
    if (plan->seed_inputs) {
        name_seed_inputs(plan->seed_inputs, &made[4]);
    }
    char *arguments[] = {"ferry",
                         made[0].chars,
                         made[1].chars,
                         made[2].chars,
                         made[3].chars,
                         "-len_control=0",
                         "-verbosity=0",
                         "-print_funcs=0",
                         "-detect_leaks=0",
                         "-timeout=0",
                         "-report_slow_units=100000",
                         "-handle_int=0",
                         "-handle_term=0",
                         "-handle_xfsz=0",
                         "-rss_limit_mb=4096",
                         "-exact_artifact_path=/dev/null",
                         (char *)plan->working_inputs,
                         made[4].chars,
                         NULL};
    run_libfuzzer(plan->tested, arguments, plan->test);
}
