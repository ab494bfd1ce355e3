#include "ferry/ferry.h"
#include "fuzz/cli/cli.h"
#include "fuzz/cli/output_file.h"
#include "fuzz/cli/sanitized.h"
#include "fuzz/system/self.h"

#include <string.h>

static const cli_command *const commands[] = {&test_command,    &fuzz_command,   &run_command,
                                              &check_command,   &show_command,   &rom_command,
                                              &result_command,  &report_command, &decode_command,
                                              &vectors_command, &list_command,   &merge_command};

static void print_usage(FILE *out) {
    fprintf(out, "usage: ferry COMMAND [ARGUMENT]...\n\n");
    for (size_t i = 0; i < FERRY_COUNT(commands); i++) {
        fprintf(out, "  %-7s %-12s %s\n", commands[i]->name, commands[i]->operands,
                commands[i]->summary);
    }
    fprintf(
        out,
        "\n'ferry COMMAND --help' lists a command's options; 'ferry --version' gives the "
        "release.\nExit status: 0 all agrees, 1 a difference, 2 bad input or nothing compared.\n");
}

static int dispatch(int argc, char **argv) {
    if (argc < 2) {
        print_usage(stderr);
        return EXIT_BAD_INPUT;
    }
    if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0 ||
        strcmp(argv[1], "help") == 0) {
        print_usage(stdout);
        return EXIT_AGREES;
    }
    if (strcmp(argv[1], "--version") == 0) {
        printf("ferry %s\n", FERRY_VERSION);
        return EXIT_AGREES;
    }
    for (size_t i = 0; i < FERRY_COUNT(commands); i++) {
        if (strcmp(argv[1], commands[i]->name) == 0) {
            return cli_run(commands[i], argc, argv);
        }
    }
    return cli_fail("unknown command '%s'; see 'ferry --help'", argv[1]);
}

int PROGRAM_MAIN(int argc, char **argv) {
    merge_take_over_if_child(argc, argv);
    self_begin(argc, argv);
    self_tidy_at_ending(output_remove_unfinished);
    return results_finish(dispatch(argc, argv));
}
