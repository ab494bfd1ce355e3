/* What `test` and `fuzz` share: the devices to judge, and all that is learnt of each. */
#ifndef FERRY_FUZZ_CLI_ASSESSMENT_H
#define FERRY_FUZZ_CLI_ASSESSMENT_H

#include "fuzz/cli/accepted.h"
#include "fuzz/cli/campaign.h"
#include "fuzz/cli/cli.h"
#include "fuzz/cli/input_folders.h"
#include "fuzz/suite/verdicts.h"

/* Both commands' lists of flags start with these. */
enum {
    FLAG_PLUGIN,
    FLAG_EXEC,
    FLAG_ACCEPT,
    FLAG_UNTIMED,
    FLAG_OUT,
    FLAG_JSON,
    ASSESSMENT_FLAG_COUNT
};
/* clang-format off */
#define ASSESSMENT_FLAGS                                                                           \
    {"plugin", "LIB", "judge this library's devices instead of ferry's", 0},                       \
    {"exec", "COMMAND", "judge this program's, over its standard input and output", 0},            \
    ACCEPT_FLAG,                                                                                   \
    {"untimed", NULL, "leave timing out", 0},                                                      \
    {"out", "DIR", "where the findings go (default " DEFAULT_OUT_FOLDER ")", 'o'},                 \
    {"json", NULL, "print the results as JSON", 0}
/* clang-format on */

typedef struct finding_file {
    text path;      /* empty if it could not be written */
    bool confirmed; /* it fails in a new process too */
} finding_file;

typedef struct device_result {
    subject subject; /* a plugin's device cannot be run here: see plugin_outline.h */
    rule_flags accepted;
    suite suite;
    case_result *cases;
    rule_result rules[RULE_LIMIT];
    campaign campaign;
    finding findings[RULE_LIMIT]; /* the suite's, then the fuzzer's */
    finding_file files[RULE_LIMIT];
} device_result;

typedef struct assessment {
    foreign_source source;
    const char *out;
    bool untimed;
    bool json;
    device_result *devices;
    size_t count;
    size_t done; /* how many of them have results */
} assessment;

/* False once it has said why. Either way it must be freed. */
bool assessment_open(assessment *a, const cli_arguments *arguments);
void assessment_free(assessment *a);

/* Plays the device's rule suite, and fills in its verdicts and findings. False once it has said why
 * it cannot. */
bool suite_run(const assessment *a, device_result *result);
uint64_t suite_values_compared(const device_result *result);
/* What the suite has shown that the fuzzer must search around. */
detours suite_detours(const assessment *a, const device_result *result);

verdict finding_verdict(const device_result *result, int rule);
uint32_t findings_count(const device_result *result, verdict wanted);
/* Appends "nds-ipc breaks IPC-16 (hardware test): ...". */
void finding_headline(text *out, const device_result *result, int rule);
/* Writes each finding that is not written yet, and plays the files. False once it has said why
 * it cannot. */
bool findings_keep(const assessment *a, device_result *result);

#endif
