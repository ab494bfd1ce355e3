/* The program is built twice: plain, for speed, and with libFuzzer and the sanitizers. The plain
 * one hands over to the other to fuzz, or to load a plugin, which may be instrumented. */
#ifndef FERRY_FUZZ_CLI_SANITIZED_H
#define FERRY_FUZZ_CLI_SANITIZED_H

#include "fuzz/cli/cli.h"
#include "fuzz/engine/subject.h"

#ifdef FERRY_SANITIZED
#define PROGRAM_MAIN __wrap_main /* libFuzzer brings a main of its own */
#else
#define PROGRAM_MAIN main
#endif
int PROGRAM_MAIN(int argc, char **argv);

/* True in the sanitized program. The plain program starts the sanitized one in its own place, or
 * says why it cannot. */
bool become_sanitized(const cli_arguments *arguments);

/* Runs libFuzzer with these arguments, a NULL-ended list, and ends the process. */
_Noreturn void run_libfuzzer(const subject *tested, char **arguments,
                             void (*test)(const uint8_t *bytes, size_t size));

/* Turns off leak reports, which would be about the plugin. */
void overlook_leaks(void);
/* Makes a fault end this process at once, with no report and no core file. */
void die_quietly_on_faults(void);

/* Appends the running program's path, or that of something installed beside its bin folder. */
void program_path(text *out);
void installed_path(text *out, const char *relative);

/* libFuzzer merges by running the program again; this is where such a run leaves the usual path. */
void merge_take_over_if_child(int argc, char **argv);

#endif
