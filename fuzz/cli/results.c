#include "fuzz/cli/cli.h"
#include "fuzz/system/streams.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

static FILE *moved, *diverted;

FILE *results_stream(void) {
    return diverted ? diverted : moved ? moved : stdout;
}

void results_divert(FILE *stream) {
    diverted = stream;
}

void print_result(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vfprintf(results_stream(), format, arguments);
    va_end(arguments);
}

int results_finish(int status) {
    if (fflush(results_stream()) != 0 || ferror(results_stream())) {
        return cli_fail("cannot write the results: %s", strerror(errno));
    }
    return status;
}

void results_keep_apart(void) {
    if (moved) {
        return;
    }
    moved = stream_take_output();
    if (!moved) {
        exit(cli_fail("cannot write the results: %s", strerror(errno)));
    }
}

FILE *results_give_way(void) {
    results_keep_apart();
    FILE *given = moved == stderr ? NULL : moved;
    moved = stderr;
    return given;
}

const char *cli_coloured(cli_colour colour, const char *chars) {
    static char coloured[256];
    if (!stream_is_terminal(results_stream()) || getenv("NO_COLOR")) {
        return chars;
    }
    snprintf(coloured, sizeof coloured, "\033[1;%dm%s\033[0m", (int)colour, chars);
    return coloured;
}

const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}
