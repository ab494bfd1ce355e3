/* What the commands share: their shape, their arguments and their messages. */
#ifndef FERRY_FUZZ_CLI_CLI_H
#define FERRY_FUZZ_CLI_CLI_H

#include "fuzz/cli/results.h"
#include "fuzz/engine/subject.h"
#include "fuzz/trace/reader.h"

enum { EXIT_AGREES = 0, EXIT_DIFFERS = 1, EXIT_BAD_INPUT = 2 };

static inline int worse_status(int left, int right) {
    return left > right ? left : right;
}

#define CLI_MAX_FLAGS 16

typedef struct cli_flag {
    const char *name;       /* without the dashes */
    const char *value_name; /* NULL if it takes no value */
    const char *help;
    char letter; /* its short form, or 0 */
} cli_flag;

typedef struct cli_arguments {
    const char *flags[CLI_MAX_FLAGS]; /* by index: the value, "" if it takes none, NULL if absent */
    char **operands;
    int operand_count;
    char **whole_line; /* the program's argv, in its original order */
} cli_arguments;

typedef struct cli_command {
    const char *name;
    const char *operands; /* for the usage line: "FILE..." */
    int min_operands;
    int max_operands; /* or -1 */
    const char *summary;
    const char *details; /* more for --help, or NULL */
    const cli_flag *flags;
    uint32_t flag_count;
    int (*run)(const cli_arguments *arguments);
} cli_command;

extern const cli_command test_command, fuzz_command, run_command, check_command, show_command,
    rom_command, decode_command, result_command, report_command, list_command, merge_command,
    vectors_command;

/* Parses argv[2] onwards, answers --help, and runs the command. */
int cli_run(const cli_command *command, int argc, char **argv);

/* Prints "ferry: ..." on standard error, with control characters made harmless. Both return
 * EXIT_BAD_INPUT. */
int cli_fail(const char *format, ...) PRINTF_LIKE(1);
int cli_fail_at(const char *path, uint64_t line, const char *cause);

/* A line on standard error that the next replaces. Both do nothing unless that is a terminal. */
void show_progress(const char *format, ...) PRINTF_LIKE(1);
void clear_progress(void);

/* A flag's value as a whole number from 1 to `max`; keeps `*number` if the flag is absent. */
bool cli_count(const char *flag, const char *value, uint32_t max, uint32_t *number);

/* Opens a file for reading, or standard input for "-". NULL once it has said why it cannot. */
FILE *cli_open(const char *path);
void cli_close(FILE *file);
/* How messages name that file. */
const char *cli_file_name(const char *path);

/* Appends the path of something that is installed beside the program's bin folder. */
void installed_path(text *out, const char *relative);

/* NULL once it has said that there is no such device. */
const subject *find_subject(const char *name);
/* Sets a flag for each of ferry's devices: whether the operands name it, or name none. False once
 * it has said that there is no such device. */
bool choose_subjects(const cli_arguments *arguments, bool *chosen);

#endif
