#include "fuzz/system/posix/wanted.h"

#include "fuzz/system/streams.h"

#ifndef _WIN32

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool stream_is_terminal(FILE *stream) {
    return isatty(fileno(stream));
}

FILE *stream_temporary(void) {
    FILE *stream = tmpfile();
    if (stream && fcntl(fileno(stream), F_SETFL, O_APPEND) != 0) {
        fclose(stream);
        return NULL;
    }
    return stream;
}

void stream_bound(FILE *stream, long most_bytes) {
    struct stat status;
    if (fstat(fileno(stream), &status) == 0 && status.st_size > most_bytes) {
        (void)!ftruncate(fileno(stream), 0);
    }
}

FILE *stream_take_output(void) {
    fflush(stdout);
    int copy = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    FILE *taken = copy < 0 ? NULL : fdopen(copy, "wb");
    if (taken) {
        dup2(STDERR_FILENO, STDOUT_FILENO);
        setvbuf(stdout, NULL, _IONBF, 0);
    }
    return taken;
}

void stream_print_shell_word(FILE *stream, const char *word) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./";
    const char *quote = word[strspn(word, plain)] != '\0' ? "'" : "";
    fputs(quote, stream);
    for (; *word != '\0'; word++) {
        fprintf(stream, *word == '\'' ? "%c\\''" : "%c", *word);
    }
    fputs(quote, stream);
}

#endif
