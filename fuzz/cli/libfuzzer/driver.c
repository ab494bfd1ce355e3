#include "fuzz/cli/libfuzzer/driver.h"

#include "fuzz/cli/sanitized.h"
#include "fuzz/engine/record.h"
#include "fuzz/system/self.h"
#include "fuzz/targets/mutator_hooks.h"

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

void search_run(const search_plan *plan) {
    text made[4] = {{0}};
    text_append(&made[0], "-seed=%u", plan->seed);
    text_append(&made[1], "-max_len=%zu", RECORD_MAX_COUNT * sizeof(record));
    /* Favouring quick inputs goes by the clock, which a seeded run must not. */
    text_append(&made[2], "-entropic_scale_per_exec_time=%d", plan->seed == 0);
    text_append(&made[3], "-reload=%d", plan->has_company);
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
                         (char *)plan->seed_inputs,
                         NULL};
    run_libfuzzer(plan->tested, arguments, plan->test);
}
