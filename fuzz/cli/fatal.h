/* Makes a finding of an input that crashed or hung a process. */
#ifndef FERRY_FUZZ_CLI_FATAL_H
#define FERRY_FUZZ_CLI_FATAL_H

#include "fuzz/cli/child.h"
#include "fuzz/cli/worker.h"

/* `rule` is RULE_CRASH or RULE_HANG, and `last` is what the worker left when it `ended`.
 * The input is shrunk in child processes, for a limited time. */
finding fatal_finding(const campaign_plan *plan, int rule, const worker_memory *last,
                      const child *ended);

#endif
