#include "fuzz/cli/cli.h"

#include "fuzz/devices/subjects.h"
#include "fuzz/trace/words.h"

#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

int cli_fail(const char *format, ...) {
    char message[2 * LINES_MAX_LENGTH];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    for (char *at = message; *at != '\0';) {
        size_t size = text_character_size(at);
        if (size == 0 || (unsigned char)*at < ' ' || *at == 0x7F) {
            *at = '?';
        }
        at += size ? size : 1;
    }
    fflush(results_stream());
    fprintf(stderr, "ferry: %s\n", message);
    return EXIT_BAD_INPUT;
}

int cli_fail_at(const char *path, uint64_t line, const char *cause) {
    return cli_fail("%s:%" PRIu64 ": %s", cli_file_name(path), line, cause);
}

void clear_progress(void) {
    fputs(isatty(STDERR_FILENO) ? "\r\033[K" : "", stderr);
}

void show_progress(const char *format, ...) {
    clear_progress();
    if (isatty(STDERR_FILENO)) {
        va_list arguments;
        va_start(arguments, format);
        vfprintf(stderr, format, arguments);
        va_end(arguments);
    }
}

bool cli_count(const char *flag, const char *value, uint32_t max, uint32_t *number) {
    uint64_t wide = *number;
    if (value &&
        (!word_number((word){value, (int)strlen(value)}, 10, &wide) || wide < 1 || wide > max)) {
        cli_fail("--%s takes a whole number from 1 to %u, not '%s'", flag, max, value);
        return false;
    }
    *number = (uint32_t)wide;
    return true;
}

FILE *cli_open(const char *path) {
    static bool stdin_is_used;
    if (strcmp(path, "-") == 0 && stdin_is_used) {
        cli_fail("standard input can be read only once, and - is given twice");
        return NULL;
    }
    if (strcmp(path, "-") == 0) {
        stdin_is_used = true;
        return stdin;
    }
    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
        cli_fail("%s is a folder; name the files in it", path);
        return NULL;
    }
    FILE *file = fopen(path, "rb");
    if (!file) {
        cli_fail("cannot read %s: %s", path, strerror(errno));
    }
    return file;
}

void cli_close(FILE *file) {
    if (file != stdin) {
        fclose(file);
    }
}

const char *cli_file_name(const char *path) {
    return strcmp(path, "-") == 0 ? "<stdin>" : path;
}

const subject *find_subject(const char *name) {
    const subject *found = subject_named(name);
    if (!found) {
        text known = {0};
        for (uint32_t i = 0; i < DEVICE_COUNT; i++) {
            text_append(&known, "%s%s", i ? ", " : "", subjects[i].description->name);
        }
        cli_fail("unknown device '%s'; ferry has: %s", name, text_string(&known));
        text_free(&known);
    }
    return found;
}

static void print_help(const cli_command *command) {
    printf("usage: ferry %s [OPTION]... %s\n\n%s.\n", command->name, command->operands,
           command->summary);
    if (command->details) {
        printf("%s\n", command->details);
    }
    printf("\n");
    for (uint32_t i = 0; i < command->flag_count; i++) {
        const cli_flag *flag = &command->flags[i];
        text form = {0};
        if (flag->letter) {
            text_append(&form, "-%c, ", flag->letter);
        }
        text_append(&form, "--%s %s", flag->name, flag->value_name ? flag->value_name : "");
        printf("  %-20s %s\n", form.chars, flag->help);
        text_free(&form);
    }
    printf("  %-20s %s\n", "-h, --help", "show this");
}

enum { FIRST_LONG_CODE = 256, KEEP_GOING = -1 };

static int flag_code(const cli_command *command, uint32_t index) {
    char letter = command->flags[index].letter;
    return letter ? letter : FIRST_LONG_CODE + (int)index;
}

/* `words` starts with the command's name, and getopt moves the operands to its end. */
static int parse_flags(const cli_command *command, int count, char **words,
                       cli_arguments *arguments) {
    struct option options[CLI_MAX_FLAGS + 2] = {{"help", no_argument, NULL, 'h'}};
    char letters[2 * CLI_MAX_FLAGS + 3] = ":h";
    for (uint32_t i = 0; i < command->flag_count; i++) {
        const cli_flag *flag = &command->flags[i];
        options[i + 1] =
            (struct option){flag->name, flag->value_name != NULL, NULL, flag_code(command, i)};
        if (flag->letter) {
            snprintf(letters + strlen(letters), 3, "%c%s", flag->letter,
                     flag->value_name ? ":" : "");
        }
    }
    for (int code; (code = getopt_long(count, words, letters, options, NULL)) != -1;) {
        if (code == 'h') {
            print_help(command);
            return EXIT_AGREES;
        }
        if (code == ':' || (optarg && *optarg == '\0')) {
            return cli_fail("an option needs a value, at '%s'", words[optind - 1]);
        }
        if (code == '?') {
            return cli_fail("unknown option '%s'; see 'ferry %s --help'", words[optind - 1],
                            command->name);
        }
        for (uint32_t i = 0; i < command->flag_count; i++) {
            if (code == flag_code(command, i)) {
                arguments->flags[i] = optarg ? optarg : "";
            }
        }
    }
    arguments->operands = words + optind;
    arguments->operand_count = count - optind;
    if (arguments->operand_count < command->min_operands ||
        (command->max_operands >= 0 && arguments->operand_count > command->max_operands)) {
        return cli_fail("usage: ferry %s [OPTION]... %s", command->name, command->operands);
    }
    return KEEP_GOING;
}

int cli_run(const cli_command *command, int argc, char **argv) {
    size_t size = (size_t)argc * sizeof *argv;
    char **words = memcpy(allocate(size), argv + 1, size);
    cli_arguments arguments = {.whole_line = argv};
    int status = parse_flags(command, argc - 1, words, &arguments);
    status = status == KEEP_GOING ? command->run(&arguments) : status;
    free(words);
    return status;
}
