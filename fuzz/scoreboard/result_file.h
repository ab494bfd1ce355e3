/* Finds what a file holds: a result block, a ROM's lines in a log, or plain text. */
#ifndef FERRY_FUZZ_SCOREBOARD_RESULT_FILE_H
#define FERRY_FUZZ_SCOREBOARD_RESULT_FILE_H

#include "fuzz/trace/text.h"

#include <stdint.h>
#include <stdio.h>

enum { TRACE_RESULT_VERSION = 1, SUITE_RESULT_VERSION = 2 };

typedef enum result_form { FORM_TEXT, FORM_LOG, FORM_BLOCK } result_form;

typedef struct result_file {
    result_form form;
    text content;     /* whole lines; those of a log are without their prefix */
    uint32_t version; /* 0 for plain text */
    bool unfinished;  /* the block or the log shows that the ROM was still running */
    uint32_t runs;    /* in a log, of which `content` has the last */

    /* From a block's header. */
    bool stopped;
    uint32_t cases_passed;
    uint32_t cases_failed;
    uint32_t lines_unlisted;
} result_file;

/* Reads `file`, of any size, to its end. False once it has appended the cause to `error`. Either
 * way the result must be freed. */
bool result_file_read(result_file *found, FILE *file, bool can_rewind, text *error);
void result_file_free(result_file *found);

bool result_file_is_json(const result_file *found);

/* For a file in which nothing is found. */
#define NO_RESULT_CAUSE                                                                            \
    "it has no result block, and is not a ROM's log, a ROM's text or a JSON object"

#endif
