#include "fuzz/cli/cli.h"

#include "fuzz/devices/subjects.h"
#include "fuzz/system/files.h"
#include "fuzz/system/self.h"
#include "fuzz/system/streams.h"
#include "fuzz/trace/words.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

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
    fputs(stream_is_terminal(stderr) ? "\r\033[K" : "", stderr);
}

void show_progress(const char *format, ...) {
    clear_progress();
    if (stream_is_terminal(stderr)) {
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
    if (path_kind_of(path, NULL) == PATH_IS_FOLDER) {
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

void installed_path(text *out, const char *relative) {
    char *program = self_path();
    const char *path = program ? program : "";
    text_append(out, "%.*s../%s", (int)(path_name(path) - path), path, relative);
    free(program);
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

bool choose_subjects(const cli_arguments *arguments, bool *chosen) {
    for (uint32_t i = 0; i < DEVICE_COUNT; i++) {
        chosen[i] = arguments->operand_count == 0;
    }
    for (int i = 0; i < arguments->operand_count; i++) {
        const subject *named = find_subject(arguments->operands[i]);
        if (!named) {
            return false;
        }
        chosen[device_index(named->description)] = true;
    }
    return true;
}
