/* What `test`, `fuzz` and `result` share: the devices to judge, and all that is learnt of each. */
#ifndef FERRY_FUZZ_CLI_ASSESSMENT_H
#define FERRY_FUZZ_CLI_ASSESSMENT_H

#include "fuzz/cli/accepted.h"
#include "fuzz/cli/campaign.h"
#include "fuzz/cli/cli.h"
#include "fuzz/cli/input_folders.h"
#include "fuzz/suite/verdicts.h"

/* The flags of `test` and `fuzz` start with these. */
enum {
    FLAG_PLUGIN,
    FLAG_EXEC,
    FLAG_ACCEPT,
    FLAG_UNTIMED,
    FLAG_OUT,
    FLAG_JSON,
    FLAG_EMULATOR,
    FLAG_EMULATOR_VERSION,
    ASSESSMENT_FLAG_COUNT
};
/* clang-format off */
#define OUT_FLAG {"out", "DIR", "where the findings go (default " DEFAULT_OUT_FOLDER ")", 'o'}
#define JSON_FLAG {"json", NULL, "print the results as JSON", 0}
#define JUNIT_FLAG {"junit", "OUT", "also write the verdicts as JUnit XML", 0}
#define EMULATOR_FLAGS                                                                             \
    {"emulator", "NAME", "its name, for the JSON and so for a scoreboard", 0},                     \
    {"emulator-version", "TEXT", "its version or commit, likewise", 0}
#define ASSESSMENT_FLAGS                                                                           \
    {"plugin", "LIB", "judge this library's devices instead of ferry's", 0},                       \
    {"exec", "COMMAND", "judge this program's, over its standard input and output", 0},            \
    ACCEPT_FLAG,                                                                                   \
    {"untimed", NULL, "leave timing out", 0},                                                      \
    OUT_FLAG,                                                                                      \
    JSON_FLAG,                                                                                     \
    EMULATOR_FLAGS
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
    struct rom_run *rom; /* NULL unless a ROM gave the verdicts: see rom_assessment.h */
} device_result;

typedef struct assessment {
    foreign_source source;
    const char *emulator; /* these three may be NULL */
    const char *version;
    const char *command;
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
/* The exit status for the verdicts, once it has said why there are none. */
int suite_status(const device_result *result);
/* What the suite has shown that the fuzzer must search around. */
detours suite_detours(const assessment *a, const device_result *result);

verdict finding_verdict(const device_result *result, int rule);
uint32_t findings_count(const device_result *result, verdict wanted);
/* Appends "nds-ipc breaks IPC-16 (hardware test): ...". */
void finding_headline(text *out, const device_result *result, int rule);
/* Writes each finding that is not written yet, and plays those that a ROM did not give. False once
 * it has said why it cannot. */
bool findings_keep(const assessment *a, device_result *result);

#endif
