/* A suite ROM's lines, with those that a stored result puts before them (docs/scoreboard.md). */
#ifndef FERRY_FUZZ_SCOREBOARD_ROM_RESULT_H
#define FERRY_FUZZ_SCOREBOARD_ROM_RESULT_H

#include "fuzz/rom/table.h"
#include "fuzz/scoreboard/result_file.h"
#include "fuzz/suite/verdicts.h"

/* A ROM names no more of the rules that block one. */
enum { ROM_MOST_BLOCKERS = 16 };

typedef struct reported_rule {
    char id[24]; /* letters, digits and hyphens */
    bool has_line;
    verdict verdict;
    uint32_t blockers[ROM_MOST_BLOCKERS]; /* indexes among the result's rules */
    uint32_t blocker_count;
    text note;
} reported_rule;

typedef struct reported_case {
    const char *name;
    uint32_t rule; /* its index among the result's */
    case_outcome outcome;
    uint32_t line;
    uint32_t round;
    const char *remark;
} reported_case;

typedef struct rom_result {
    const char *emulator; /* these three may be NULL */
    const char *version;
    const char *command;

    const char *device;
    const char *console;
    const char *release;
    uint32_t suite_hash;
    reported_rule rules[ROM_MAX_RULES];
    uint32_t rule_count;
    reported_case *cases;
    size_t case_count;
    uint32_t leftovers; /* how often a register could not be put back */
    uint64_t values;
    const char *code;

    text chars; /* all the strings above are in here */
} rom_result;

/* Only a run that finished, and whose lines agree with each other, is read. False once it has
 * appended the cause to `error`. Either way the result must be freed. */
bool rom_result_read(rom_result *r, const result_file *file, text *error);
void rom_result_free(rom_result *r);

#endif
