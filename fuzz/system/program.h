/* Someone else's program, with pipes to its standard input and output. It shares this process's
 * standard error. It ends when this process does, however that happens, and so does whatever it has
 * started. A call that fails sets errno. */
#ifndef FERRY_FUZZ_SYSTEM_PROGRAM_H
#define FERRY_FUZZ_SYSTEM_PROGRAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

typedef struct program program;

/* Gives the command to the system's shell. NULL if that cannot be started. */
program *program_start(const char *command);
/* Kills it if it is running, with all that it has started, and frees `p`. */
void program_kill(program *p);

/* Blocks while the pipe is full. False if nothing reads it any more. */
bool program_send(program *p, const char *bytes, size_t size);
void program_close_input(program *p);
/* Sets `*size` to the bytes that it got, or 0 if none came in time. False at the output's end. */
bool program_receive(program *p, char *bytes, size_t *size, int milliseconds);
/* NULL while it runs; then "exited with status 3", say. */
const char *program_ending(program *p);

/* Chooses the path of a temporary folder, and puts it in this variable for the programs that are
 * started later. The path lasts until the next call. */
const char *program_folder_choose(const char *variable);
/* Makes that folder. It is removed, with its files, once this process has ended in any way. */
bool program_folder_make(void);
/* Opens a new file for writing. What is skipped by seeking takes no room, where that can be. */
FILE *program_file_create(const char *path);

#endif
