/* A suite ROM's result, in the terms that `test` reports in. */
#ifndef FERRY_FUZZ_CLI_ROM_ASSESSMENT_H
#define FERRY_FUZZ_CLI_ROM_ASSESSMENT_H

#include "fuzz/cli/assessment.h"
#include "fuzz/scoreboard/rom_result.h"

/* What a device_result has besides, if a ROM gave it. */
typedef struct rom_run {
    rom_result result;
    bool same_suite;               /* so this release's cases are those that ran */
    const char *suffix;            /* of this device's ROMs */
    const char *notes[RULE_LIMIT]; /* each may be NULL */
    size_t cases_unlisted;         /* for want of room */
    rule_flags in_doubt;           /* this release gives the same cases another verdict */

    /* This release's oracle, with the result's rules in place of its own. It cannot be run. */
    oracle oracle;
    oracle_rule rules[ORACLE_MAX_RULES];
} rom_run;

/* Each returns false once it has said why. `path` is - for standard input. */
bool read_result_file(result_file *file, const char *path);
/* `accept_path` may be NULL. Either way the assessment must be freed. */
bool assess_rom_result(assessment *a, const result_file *file, const char *path,
                       const char *accept_path);

#endif
