/* The report of a ROM that was made from a trace: version 1 of the results (docs/roms.md). */
#ifndef FERRY_FUZZ_SCOREBOARD_TRACE_REPORT_H
#define FERRY_FUZZ_SCOREBOARD_TRACE_REPORT_H

#include "fuzz/scoreboard/result_file.h"

typedef enum trace_ending { TRACE_PASSED, TRACE_FAILED, TRACE_UNJUDGED } trace_ending;

bool is_trace_report(const result_file *file);

/* Appends the report to `report`, fit for a terminal. With TRACE_UNJUDGED it has appended the cause
 * to `error`. */
trace_ending trace_report_read(const result_file *file, text *report, text *error);

#endif
