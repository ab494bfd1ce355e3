#include "fuzz/cli/output_file.h"
#include "fuzz/cli/report.h"
#include "fuzz/cli/rom_assessment.h"
#include "fuzz/scoreboard/trace_report.h"

enum { RESULT_ACCEPT, RESULT_OUT, RESULT_JSON, RESULT_JUNIT, RESULT_EMULATOR, RESULT_VERSION };

static const cli_flag flags[] = {ACCEPT_FLAG, OUT_FLAG, JSON_FLAG, JUNIT_FLAG, EMULATOR_FLAGS};

static int print_trace_report(const result_file *file, const cli_arguments *arguments) {
    const char *name = cli_file_name(arguments->operands[0]);
    const char *const *given = arguments->flags;
    if (given[RESULT_ACCEPT] || given[RESULT_JSON] || given[RESULT_JUNIT]) {
        return cli_fail("%s: a trace's ROM gives no verdicts on rules, so --accept, --json and "
                        "--junit need a ROM from 'ferry rom --suite'",
                        name);
    }
    text report = {0};
    text error = {0};
    trace_ending ending = trace_report_read(file, &report, &error);
    print_result("%s", text_string(&report));
    int status = ending == TRACE_PASSED   ? EXIT_AGREES
                 : ending == TRACE_FAILED ? EXIT_DIFFERS
                                          : cli_fail("%s: %s", name, error.chars);
    text_free(&report);
    text_free(&error);
    return status;
}

static int report_verdicts(assessment *a, const cli_arguments *arguments) {
    const char *const *given = arguments->flags;
    a->out = given[RESULT_OUT] ? given[RESULT_OUT] : DEFAULT_OUT_FOLDER;
    a->emulator = given[RESULT_EMULATOR] ? given[RESULT_EMULATOR] : a->emulator;
    a->version = given[RESULT_VERSION] ? given[RESULT_VERSION] : a->version;
    const char *junit_path = given[RESULT_JUNIT];
    output_file junit = {0};
    if (junit_path &&
        !(output_spares(junit_path, arguments->operands, 1) && output_open(&junit, junit_path))) {
        return EXIT_BAD_INPUT;
    }
    int status = findings_keep(a, a->devices) ? suite_status(a->devices) : EXIT_BAD_INPUT;
    (given[RESULT_JSON] ? report_test_json : report_test)(a);
    if (junit_path) {
        report_junit(a, junit.stream);
        status = output_commit(&junit) ? status : EXIT_BAD_INPUT;
    }
    return status;
}

static int report_file(const result_file *file, const cli_arguments *arguments) {
    const char *path = arguments->operands[0];
    if (is_trace_report(file)) {
        return print_trace_report(file, arguments);
    }
    if (result_file_is_json(file)) {
        return cli_fail("%s is JSON, and not a ROM's result; 'ferry report' takes ferry's JSON",
                        cli_file_name(path));
    }
    assessment a;
    int status = assess_rom_result(&a, file, path, arguments->flags[RESULT_ACCEPT])
                     ? report_verdicts(&a, arguments)
                     : EXIT_BAD_INPUT;
    assessment_free(&a);
    return status;
}

static int result(const cli_arguments *arguments) {
    result_file file;
    int status = read_result_file(&file, arguments->operands[0]) ? report_file(&file, arguments)
                                                                 : EXIT_BAD_INPUT;
    result_file_free(&file);
    return status;
}

const cli_command result_command = {
    .name = "result",
    .operands = "FILE",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "Give a ROM's verdicts as 'test' would, with a trace for each failure",
    .details = "FILE is a memory dump, an uncompressed savestate, an emulator's log, or the ROM's\n"
               "text. A run that did not finish has no verdicts, and gives status 2.",
    .flags = flags,
    .flag_count = FERRY_COUNT(flags),
    .run = result,
};
