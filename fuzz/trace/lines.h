/* The one place that decodes a text file: UTF-8, UTF-16 or UTF-32, with any line ending, into
 * UTF-8 lines. Bytes of other code pages pass through unchanged. */
#ifndef FERRY_FUZZ_TRACE_LINES_H
#define FERRY_FUZZ_TRACE_LINES_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

#define LINES_MAX_LENGTH 4096

typedef struct line_source {
    char line[LINES_MAX_LENGTH + 5]; /* room to finish the character that passes the limit */
    uint64_t number;                 /* of `line`, from 1 */
    const char *error;

    FILE *file;
    uint8_t block[1 << 16];
    size_t position;
    size_t filled;
    size_t unit_size;
    bool big_endian;
    bool after_return;
} line_source;

/* `file` is open in binary mode, and stays the caller's. */
void lines_open(line_source *source, FILE *file);
/* Fills `line`. False at the end, or with `error` set. */
bool lines_next(line_source *source);
/* For text whose lines may be of any length: stores up to 4 bytes, and returns how many. That is 0
 * at the end, or with `error` set. */
size_t lines_next_character(line_source *source, char *out);

/* Stores a character as UTF-8, and returns its size: at most 4. */
size_t lines_put_character(uint32_t code, char *out);

#ifdef __cplusplus
}
#endif

#endif
