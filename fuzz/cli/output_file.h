/* A file that appears whole or not at all: it is written beside its place, then renamed. */
#ifndef FERRY_FUZZ_CLI_OUTPUT_FILE_H
#define FERRY_FUZZ_CLI_OUTPUT_FILE_H

#include "fuzz/trace/text.h"

#include <stdio.h>

typedef struct output_file {
    FILE *stream;
    const char *path;
    text target;    /* `path` with links followed */
    text temporary; /* empty for a device or a pipe, which is written directly */
} output_file;

/* Each returns false once it has said why. `path` must outlive the file, and is - for standard
 * output. */
bool output_open(output_file *file, const char *path);
/* Ends the file, putting it in place only if every write succeeded. */
bool output_commit(output_file *file);
/* Ends the file, leaving whatever was there before. Harmless on one that is zeroed or ended. */
void output_discard(output_file *file);

/* Removes every unfinished file. Safe in a signal handler. */
void output_remove_unfinished(void);

/* Starts as all zeros. */
typedef struct unfinished_files {
    char paths[4][4096];
    volatile bool listed[4];
} unfinished_files;

/* With the list in shared memory, a parent can remove what its child has left. NULL goes back to
 * this process's own. */
void output_list_unfinished_in(unfinished_files *list);

/* All of the above, for bytes that are at hand. */
bool output_write(const char *path, const void *bytes, size_t size);

/* Refuses an output that is one of the inputs. */
bool output_spares(const char *path, char *const *inputs, int input_count);

/* Makes a folder and those above it. */
bool output_make_folder(const char *path);

#endif
