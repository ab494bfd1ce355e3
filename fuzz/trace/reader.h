/* Reads a trace a statement at a time, in constant memory. */
#ifndef FERRY_FUZZ_TRACE_READER_H
#define FERRY_FUZZ_TRACE_READER_H

#include "fuzz/trace/block.h"
#include "fuzz/trace/lines.h"
#include "fuzz/trace/statement.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct trace_reader {
    trace_case current; /* the latest `device` line */
    text error;         /* the cause, without file or line; empty if there is none */
    line_source source; /* source.number is the line of the latest statement, or of the error */
    trace_block block;
    uint32_t most_rounds; /* the caller may set this, to cut blocks short */

    const char *unread; /* of a trace in memory */
    bool opens_block;   /* the latest line is `repeat N` alone */
    const ferry_plugin *devices;
    const ferry_plugin *more_devices;
    const char *cursor;
    text folder;
    text paths[TRACE_MAX_OPTIONS];
    uint32_t values[TRACE_MAX_VALUES];
    uint32_t masks[TRACE_MAX_VALUES];
} trace_reader;

/* `file` stays the caller's, and is NULL for reader_read_text. Data files are found beside `path`.
 * A device is looked up in `devices`, then in `more_devices`, which may be NULL. */
trace_reader *reader_open(FILE *file, const char *path, const ferry_plugin *devices,
                          const ferry_plugin *more_devices);
void reader_close(trace_reader *reader);

/* False at the end or on an error; a trace with no case is an error. `s->values` and the paths in
 * `current` last until the next call that replaces them. */
bool reader_next(trace_reader *reader, statement *s);
/* Goes on with a trace in memory, from its line 1. Each line is UTF-8, and ends in a newline. */
void reader_read_text(trace_reader *reader, const char *chars);

#ifdef __cplusplus
}
#endif

#endif
