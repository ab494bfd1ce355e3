#include "fuzz/cli/last_words.h"

#include "ferry/device.h"

#include <string.h>

enum { TAIL_BYTES = 1 << 16, LINE_BYTES = 300 };

typedef struct reading {
    char own[LINE_BYTES];       /* the latest line that is not a sanitizer's or libFuzzer's */
    char panic[2 * LINE_BYTES]; /* the first that a language's runtime prints as it gives up */
    char summary[LINE_BYTES];
    char cause[LINE_BYTES]; /* ferry's own, where it has ended the process */
    bool panic_goes_on;
    bool in_report;
} reading;

static void take_line(reading *r, const char *line) {
    static const char *const panics[] = {
        "panicked at",   "terminate called", "terminating due to", "panic: ",
        "fatal error: ", "Assertion",        "Unhandled exception"};
    static const char *const reports[] = {"DEADLYSIGNAL", "ERROR: ", "=================="};
    bool summary = starts_with(line, "SUMMARY: ");
    size_t used = strlen(r->panic);
    if (summary || strstr(line, "runtime error: ") == line || strstr(line, ": runtime error: ")) {
        if (r->summary[0] == '\0' && !starts_with(line, "panic: ")) {
            snprintf(r->summary, sizeof r->summary, "%s", summary ? strchr(line, ' ') + 1 : line);
            r->in_report = true;
            return;
        }
    }
    /* glibc starts a failed assertion with the program's name too. */
    if (starts_with(line, "ferry: ") && !strstr(line, ": Assertion ")) {
        snprintf(r->cause, sizeof r->cause, "%s", strchr(line, ' ') + 1);
        return;
    }
    /* Node, Java and .NET print an exception's frames after its text. */
    bool is_frame = line[0] == ' ' && starts_with(line + strspn(line, " "), "at ");
    if (r->in_report || line[0] == '#' || starts_with(line, "INFO: ") || is_frame ||
        starts_with(line, "Node.js v")) {
        return;
    }
    if (holds_any(line, reports, FERRY_COUNT(reports)) &&
        (line[0] == '=' || strstr(line, "Sanit"))) {
        r->in_report = true;
    } else if (r->panic_goes_on) {
        snprintf(r->panic + used, sizeof r->panic - used, " %s", line + strspn(line, " "));
        r->panic_goes_on = false;
    } else if (used == 0 && holds_any(line, panics, FERRY_COUNT(panics))) {
        snprintf(r->panic, sizeof r->panic, "%s", line);
        /* Rust and libstdc++ give the text on the next line. */
        r->panic_goes_on = line[strlen(line) - 1] == ':' || strstr(line, "an instance of");
    } else {
        snprintf(r->own, sizeof r->own, "%s", line);
    }
}

/* It goes into a trace's comment, and onto a terminal. */
static void make_printable(char *line) {
    line[strcspn(line, "\r\n")] = '\0';
    for (; *line != '\0'; line++) {
        if ((unsigned char)*line < ' ' || *line == 0x7F) {
            *line = ' ';
        }
    }
}

void last_words(const child *ended, text *out) {
    FILE *log = ended->log;
    reading r = {.own = ""};
    if (fseek(log, -TAIL_BYTES, SEEK_END) != 0) {
        rewind(log);
    }
    for (char line[LINE_BYTES]; fgets(line, sizeof line, log);) {
        make_printable(line);
        if (line[0] != '\0') {
            take_line(&r, line);
        }
    }
    /* After a deliberate end, the sanitizer can only say that abort was called. */
    bool deliberate = r.summary[0] == '\0' || strstr(r.summary, "ABRT");
    if (r.panic[0] != '\0' && deliberate) {
        text_append(out, "%s", r.panic);
        return;
    }
    if (r.summary[0] != '\0' || (r.cause[0] != '\0' && !ended->process.fault)) {
        text_append(out, "%s", r.summary[0] ? r.summary : r.cause);
    } else if (ended->process.fault) {
        text_append(out, "the process ended (%s)", ended->process.fault);
    } else {
        text_append(out, "the process ended");
    }
    if (r.own[0] != '\0' && deliberate) {
        text_append(out, ", after printing: %s", r.own);
    }
}
