/* A command's flags and operands, read as GNU programs read them. */
#include "fuzz/cli/cli.h"

#include <stdlib.h>
#include <string.h>

enum { KEEP_GOING = -1 };

static const cli_flag help_flag = {"help", NULL, "show this", 'h'};

/* Each of these shares its first letter with an older flag, whose short spellings must go on
 * working. */
static const char spelt_in_full[] = "emulator emulator-version exec suite";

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

static const cli_flag *flag_at(const cli_command *command, uint32_t index) {
    return index < command->flag_count ? &command->flags[index] : &help_flag;
}

/* A long flag may be cut short, while only one starts that way. */
static const cli_flag *flag_named(const cli_command *command, const char *name, size_t length) {
    const cli_flag *found = NULL;
    uint32_t count = 0;
    for (uint32_t i = 0; i <= command->flag_count; i++) {
        const cli_flag *flag = flag_at(command, i);
        bool starts_so = strncmp(flag->name, name, length) == 0;
        if (starts_so && flag->name[length] == '\0') {
            return flag;
        }
        if (starts_so && !list_has(spelt_in_full, flag->name)) {
            found = flag;
            count++;
        }
    }
    return count == 1 ? found : NULL;
}

static const cli_flag *flag_lettered(const cli_command *command, char letter) {
    for (uint32_t i = 0; i <= command->flag_count; i++) {
        if (flag_at(command, i)->letter == letter) {
            return flag_at(command, i);
        }
    }
    return NULL;
}

/* Takes the flag at `*cursor`, and leaves that on the last word that it has used. */
static int take_flag(const cli_command *command, char ***cursor, cli_arguments *arguments) {
    const char *given = **cursor;
    const cli_flag *flag = NULL;
    const char *value = NULL;
    if (given[1] == '-') {
        size_t length = strcspn(given + 2, "=");
        flag = flag_named(command, given + 2, length);
        value = given[2 + length] == '=' ? given + 3 + length : NULL;
    } else {
        flag = flag_lettered(command, given[1]);
        value = given[2] != '\0' ? given + 2 : NULL;
    }
    if (!flag || (value && !flag->value_name)) {
        return cli_fail("unknown option '%s'; see 'ferry %s --help'", given, command->name);
    }
    if (flag == &help_flag) {
        print_help(command);
        return EXIT_AGREES;
    }
    if (flag->value_name && !value && (*cursor)[1]) {
        value = *++*cursor;
    }
    if (flag->value_name && (!value || *value == '\0')) {
        return cli_fail("an option needs a value, at '%s'", given);
    }
    arguments->flags[flag - command->flags] = value ? value : "";
    return KEEP_GOING;
}

static int take_words(const cli_command *command, char **words, cli_arguments *arguments) {
    int status = KEEP_GOING;
    for (bool flags_ended = false; *words && status == KEEP_GOING; words++) {
        if (flags_ended || (*words)[0] != '-' || (*words)[1] == '\0') {
            arguments->operands[arguments->operand_count++] = *words;
        } else if (strcmp(*words, "--") == 0) {
            flags_ended = true;
        } else {
            status = take_flag(command, &words, arguments);
        }
    }
    bool too_many = command->max_operands >= 0 && arguments->operand_count > command->max_operands;
    if (status == KEEP_GOING && (arguments->operand_count < command->min_operands || too_many)) {
        return cli_fail("usage: ferry %s [OPTION]... %s", command->name, command->operands);
    }
    return status;
}

int cli_run(const cli_command *command, int argc, char **argv) {
    cli_arguments arguments = {.operands = allocate((size_t)argc * sizeof *argv),
                               .whole_line = argv};
    int status = take_words(command, argv + 2, &arguments);
    status = status == KEEP_GOING ? command->run(&arguments) : status;
    free(arguments.operands);
    return status;
}
