/* Makes a finding of an input that crashed or hung a process. */
#ifndef FERRY_FUZZ_CLI_FATAL_H
#define FERRY_FUZZ_CLI_FATAL_H

#include "fuzz/engine/triage.h"

#include <stdio.h>

/* `rule` is RULE_CRASH or RULE_HANG, `last` is what the process left, and `log` its standard error.
 * The input is shrunk, in child processes, for at most `seconds`. */
finding fatal_finding(const subject *tested, int rule, const lockstep_progress *last, FILE *log,
                      double seconds);

/* Appends the line of a process's log that best says why it ended. */
void log_summary(FILE *log, text *out);

#endif
