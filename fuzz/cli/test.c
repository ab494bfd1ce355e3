#include "fuzz/cli/output_file.h"
#include "fuzz/cli/report.h"

enum { FLAG_JUNIT = ASSESSMENT_FLAG_COUNT };

static const cli_flag flags[] = {ASSESSMENT_FLAGS, JUNIT_FLAG};

static int test_device(assessment *a, device_result *result) {
    if (!suite_run(a, result)) {
        return EXIT_BAD_INPUT;
    }
    a->done++;
    return findings_keep(a, result) ? suite_status(result) : EXIT_BAD_INPUT;
}

static int test_all(assessment *a, const char *junit_path) {
    output_file junit = {0};
    if (junit_path && !output_open(&junit, junit_path)) {
        return EXIT_BAD_INPUT;
    }
    int status = EXIT_AGREES;
    for (size_t i = 0; i < a->count && i == a->done; i++) {
        status = worse_status(status, test_device(a, &a->devices[i]));
    }
    if (a->json) {
        report_test_json(a);
    } else if (a->done != 0) {
        report_test(a);
    }
    /* A report with a device missing could be taken for a pass. */
    if (junit_path && a->done == a->count) {
        report_junit(a, junit.stream);
        status = output_commit(&junit) ? status : EXIT_BAD_INPUT;
    }
    output_discard(&junit);
    return status;
}

static int test(const cli_arguments *arguments) {
    assessment a;
    int status = assessment_open(&a, arguments) ? test_all(&a, arguments->flags[FLAG_JUNIT])
                                                : EXIT_BAD_INPUT;
    assessment_free(&a);
    return status;
}

const cli_command test_command = {
    .name = "test",
    .operands = "[DEVICE...]",
    .max_operands = -1,
    .summary = "Give a verdict on each rule, and leave a trace for each that fails",
    .details = "With no DEVICE it takes them all. Only a broken rule fails the run; unsettled,\n"
               "accepted, blocked and untested ones are counted and shown.",
    .flags = flags,
    .flag_count = FERRY_COUNT(flags),
    .run = test,
};
