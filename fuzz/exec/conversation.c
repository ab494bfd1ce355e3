#include "fuzz/exec/conversation.h"

#include "fuzz/system/clock.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { POLL_MILLISECONDS = 20 };
#define LONGEST_POLL_SECONDS 0.1
#define ENDING_SECONDS 1.0 /* from closing a pipe to being gone */
#define ENDING_POLL_SECONDS 0.001
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

conversation *conversation_start(const char *command, heartbeat *beat, text *error) {
    program *started = program_start(command);
    if (!started) {
        text_append(error, "cannot be started: %s", strerror(errno));
        return NULL;
    }
    conversation *c = allocate(sizeof *c);
    c->program = started;
    c->beat = beat;
    return c;
}

static const char *wait_for_ending(conversation *c, double seconds) {
    double deadline = seconds_now() + seconds;
    while (!program_ending(c->program) && seconds_now() < deadline) {
        sleep_seconds(ENDING_POLL_SECONDS);
        c->beat->steps++;
    }
    return program_ending(c->program);
}

void conversation_end(conversation *c, double seconds) {
    if (c) {
        if (seconds > 0) {
            program_close_input(c->program);
            wait_for_ending(c, seconds);
        }
        program_kill(c->program);
        text_free(&c->failure);
        free(c);
    }
}

void conversation_say(conversation *c, const char *line, size_t size) {
    c->received = 0;
    c->is_deaf = !program_send(c->program, line, size);
}

static hearing fail_as_gone(conversation *c, const char *otherwise) {
    const char *ending = wait_for_ending(c, ENDING_SECONDS);
    text_append(&c->failure, "%s", ending ? ending : otherwise);
    return HEARD_FAILURE;
}

static hearing take_line(conversation *c, const char *end) {
    const char *start = c->buffer;
    size_t mark = strlen(BYTE_ORDER_MARK);
    c->surplus = (word){end + 1, (int)(start + c->received - end - 1)};
    start += c->received > mark && memcmp(start, BYTE_ORDER_MARK, mark) == 0 ? mark : 0;
    while (end > start && end[-1] == '\r') {
        end--;
    }
    c->line = (word){start, (int)(end - start)};
    return HEARD_LINE;
}

hearing conversation_wait(conversation *c, double seconds) {
    if (c->is_deaf) {
        return fail_as_gone(c, "closed its standard input");
    }
    /* The output does not end with the program if something that it started still has the pipe. */
    bool has_ended = false;
    for (double waited = 0, start = seconds_now(); waited < seconds;) {
        size_t size = sizeof c->buffer - c->received;
        char *fresh = c->buffer + c->received;
        if (size == 0) {
            text_append(&c->failure, "printed %zu bytes with no newline", c->received);
            return HEARD_FAILURE;
        }
        if (!program_receive(c->program, fresh, &size, POLL_MILLISECONDS) ||
            (size == 0 && has_ended)) {
            return fail_as_gone(c, "closed its standard output");
        }
        c->received += size;
        const char *end = memchr(fresh, '\n', size);
        c->beat->steps += end || seconds < HUGE_VAL;
        if (end) {
            return take_line(c, end);
        }
        has_ended = program_ending(c->program) != NULL;
        /* A longer gap means that this process was stopped. */
        double now = seconds_now();
        waited += now - start < LONGEST_POLL_SECONDS ? now - start : LONGEST_POLL_SECONDS;
        start = now;
    }
    return HEARD_NOTHING;
}
