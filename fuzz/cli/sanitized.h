/* What differs between the builds of the command. Bazel builds it twice: plain, for speed, and as
 * ferry-sanitized, with libFuzzer and the sanitizers. The plain one hands over to the other to
 * fuzz, or to load a plugin, which may be instrumented. CMake builds a plain one that works alone.
 *
 * libfuzzer/ implements this for the sanitized program, and unsanitized.c for the others. */
#ifndef FERRY_FUZZ_CLI_SANITIZED_H
#define FERRY_FUZZ_CLI_SANITIZED_H

#include "fuzz/cli/cli.h"
#include "fuzz/cli/search.h"

#ifdef FERRY_SANITIZED
#define PROGRAM_MAIN __wrap_main /* libFuzzer brings a main of its own */
#else
#define PROGRAM_MAIN main
#endif
int PROGRAM_MAIN(int argc, char **argv);

extern const bool has_libfuzzer;
/* What to add to the cause when a sanitized plugin cannot be loaded. */
extern const char sanitizer_advice[];

/* A program that hands over starts the sanitized one in its own place, or says why it cannot and
 * returns false. The others return true. */
bool become_sanitized(const cli_arguments *arguments);

/* Turns off leak reports, which would be about the plugin. */
void overlook_leaks(void);
/* Makes a fault end this process at once, with no report and no core file. */
void die_quietly_on_faults(void);

/* With libFuzzer if there is one, and otherwise with ferry's own mutator. */
_Noreturn void search_run(const search_plan *plan);

/* Adds to `out` a small set of the inputs in `from` and `old` that reach anything new. It needs
 * libFuzzer. False once it has said why it cannot. */
bool merge_by_coverage(const char *device, const char *out, const char *from, const char *old);
/* libFuzzer merges by running the program again; this is where such a run leaves the usual path. */
void merge_take_over_if_child(int argc, char **argv);

#endif
