/* Generated data, so that a trace can use an image or a table without carrying a file. */
#ifndef FERRY_FUZZ_TRACE_PATTERN_H
#define FERRY_FUZZ_TRACE_PATTERN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* All are little-endian words. Stored fuzzer inputs hold these numbers. */
typedef enum trace_pattern {
    PATTERN_ADDRESSES, /* each word holds its own address */
    PATTERN_SCRAMBLED, /* word i holds 9E3779B9 * (i + 1) */
    PATTERN_SPARSE,    /* as addresses near each landmark, and 0 elsewhere */
    PATTERN_COUNT
} trace_pattern;

/* A sparse pattern has its first MiB, and this much either side of each multiple of the stride. So
 * the largest card takes next to no time or memory. */
#define SPARSE_HEAD 0x100000U
#define SPARSE_STRIDE 0x200000U
#define SPARSE_REACH 0x2000U

/* `count` copies of a word laid over a pattern, for a header field or a marker. */
typedef struct pattern_patch {
    uint32_t offset;
    uint32_t word;
    uint32_t count;
} pattern_patch;

#define PATTERN_MAX_PATCH_WORDS 255

const char *pattern_name(trace_pattern pattern);
/* Whether the pattern leaves this byte 0. Gaps start and end at multiples of SPARSE_REACH. */
bool pattern_is_gap(trace_pattern pattern, size_t offset);
uint8_t pattern_byte(trace_pattern pattern, pattern_patch patch, uint32_t offset);
/* The bytes must be 0 already. */
void pattern_fill(trace_pattern pattern, uint8_t *bytes, size_t size);
void pattern_apply_patch(pattern_patch patch, uint8_t *bytes, size_t size);

#ifdef __cplusplus
}
#endif

#endif
