/* Traces: those that must pass, and any bytes that a fuzzer offers as one. */
#ifndef FERRY_FUZZ_REPLAY_TRACES_H
#define FERRY_FUZZ_REPLAY_TRACES_H

#include "fuzz/oracle/oracle.h"

#include <stdio.h>

/* The device must give every value that the trace expects. */
void replay_trace(FILE *file, const char *path);
/* So must the oracle. Adds the rules that it exercised to `rules`. */
void replay_trace_on_oracle(FILE *file, const char *path, oracle_rule_set *rules);

/* The reader must reach the end or name a cause, and the device must survive a bounded amount of
 * what was read. No file that the text names is opened. */
void replay_trace_input(FILE *file);

#endif
