/* What `ferry fuzz` makes of its campaigns: trace files, confirmed by replay, and a report. */
#ifndef FERRY_FUZZ_CLI_FINDINGS_H
#define FERRY_FUZZ_CLI_FINDINGS_H

#include "fuzz/cli/campaign.h"

typedef enum verdict { VERDICT_BROKEN, VERDICT_UNSETTLED, VERDICT_ACCEPTED, VERDICT_COUNT } verdict;

typedef struct device_result {
    campaign campaign;
    rule_flags accepted;
    rule_flags confirmed;
    text paths[RULE_LIMIT];
} device_result;

verdict finding_verdict(const device_result *result, int rule);
uint32_t findings_count(const device_result *result, verdict wanted);
/* Appends "nds-ipc breaks IPC-16 (hardware test): ...". */
void finding_headline(text *out, const device_result *result, int rule);

/* Writes each finding into `folder`, and replays that file. False once it has said why it cannot.
 */
bool findings_keep(device_result *result, const char *folder, const ferry_plugin *plugin);
void findings_free(device_result *result);

/* `library` is the plugin's path, or NULL. */
void findings_print(const device_result *results, size_t count, const char *library);
void findings_print_json(const device_result *results, size_t count);

#endif
