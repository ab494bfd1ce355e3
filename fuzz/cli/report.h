/* The results of `test`, `fuzz` and `result`, as text, JSON and JUnit. */
#ifndef FERRY_FUZZ_CLI_REPORT_H
#define FERRY_FUZZ_CLI_REPORT_H

#include "fuzz/cli/assessment.h"

void report_test(const assessment *a);
void report_fuzz(const assessment *a);
void report_test_json(const assessment *a);
void report_fuzz_json(const assessment *a);
void report_junit(const assessment *a, FILE *out);

/* What the forms share. */

/* The findings' rules: the interface's first, then by the strength of the evidence. Returns how
 * many there are. */
size_t sort_findings(const device_result *result, int *rules);
uint32_t count_verdicts(const device_result *result, verdict wanted);
uint32_t count_rules(const device_result *result);
/* Of the rules that are not disputed. */
typedef struct score {
    uint32_t passed;
    uint32_t unjudged; /* blocked or untested */
    uint32_t settled;
} score;
score suite_score(const device_result *result);

/* The rules that this one blocks, and those under which the fuzzer saw its fault. */
rule_flags also_explained(const device_result *result, int rule);
rule_flags accepted_but_unseen(const device_result *result);
rule_flags unexercised(const device_result *result);
rule_flags searched_around(const device_result *result);
/* Appends "IPC-01, IPC-02". */
void append_rules(text *out, const oracle *o, const rule_flags *rules);

/* Whether this is the first case of `rule` to be skipped for its cause. RULE_NONE stands for every
 * rule. */
bool is_first_skip(const device_result *result, size_t index, int rule);
/* Appends what the skipped cases of `rule` lacked. */
void append_lacks(text *out, const device_result *result, int rule);

#endif
