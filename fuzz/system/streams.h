/* The standard streams, and temporary ones. A call that fails sets errno. */
#ifndef FERRY_FUZZ_SYSTEM_STREAMS_H
#define FERRY_FUZZ_SYSTEM_STREAMS_H

#include <stdbool.h>
#include <stdio.h>

/* Whether it goes to a terminal that takes ANSI escapes. */
bool stream_is_terminal(FILE *stream);

/* An empty file to append to and read back, which goes once it is closed. NULL if there is none. */
FILE *stream_temporary(void);
/* Empties such a file, which a child process may be writing, if it has grown past this size. */
void stream_bound(FILE *stream, long most_bytes);

/* Returns a new stream to where standard output went, or NULL. From now on, whatever any code in
 * this process prints on standard output goes to standard error. */
FILE *stream_take_output(void);

/* Prints a word so that the system's shell would read it back. */
void stream_print_shell_word(FILE *stream, const char *word);

#endif
