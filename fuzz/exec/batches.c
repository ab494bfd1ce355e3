#include "fuzz/exec/batches.h"

#include "fuzz/exec/data_files.h"
#include "fuzz/exec/greeting.h"
#include "fuzz/exec/guesses.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    FULL_LINE_BYTES = 16000,
    MOST_HELD = 1024,
    MOST_ATTEMPTS = 64, /* only a program that is not deterministic needs so many */
    STATUS_FAILED = 1
};
#define FIRST_STALL_SECONDS 0.5
#define ENDING_SECONDS 0.5

typedef struct held_call {
    call_kind kind;
    ferry_time now;
    answer guess;
    answer real;
    int start; /* in the line */
} held_call;

static struct {
    text command;
    text greeting;
    heartbeat *beat;
    conversation *program; /* NULL from when it becomes the suspect to the next attempt */
    double stall_seconds;
    char refusal[200];

    int attempts; /* 0 between cases */
    bool is_void;
    bool never_guesses;
    size_t known; /* for the next attempt */
    guesses guesses;

    char line[FULL_LINE_BYTES + CALL_MAX_BYTES];
    int line_length;
    held_call held[MOST_HELD];
    size_t held_count;

    struct {
        conversation *program; /* or NULL */
        size_t first;          /* the calls of its last line, by their places in the log */
        size_t last;
        text failure; /* empty if it has only stalled */
    } suspect;
} b;

void batches_give_up(int status, const char *cause) {
    conversation_end(b.program, 0);
    conversation_end(b.suspect.program, 0);
    data_files_end();
    fprintf(stderr, "ferry: %s\n", cause);
    fflush(stderr);
    _Exit(status);
}

static bool start_program(text *error) {
    text cause = {0};
    bool was_starting = b.beat->starting;
    b.beat->starting = true;
    b.program = greeting_exchange(b.command.chars, b.beat, &b.greeting, &cause);
    b.beat->starting = was_starting;
    if (!b.program) {
        text_append(error, "the program %s", cause.chars);
    }
    text_free(&cause);
    return b.program != NULL;
}

word batches_open(const char *command, heartbeat *beat, text *error) {
    text_append(&b.command, "%s", command);
    b.beat = beat;
    b.stall_seconds = FIRST_STALL_SECONDS;
    return start_program(error) ? (word){b.greeting.chars, (int)b.greeting.length} : (word){"", 0};
}

static void clear_suspect(void) {
    conversation_end(b.suspect.program, 0);
    b.suspect.program = NULL;
    text_free(&b.suspect.failure);
}

void batches_close(void) {
    clear_suspect();
    conversation_end(b.program, ENDING_SECONDS);
    b.program = NULL;
}

static void append_call(text *out, size_t index) {
    word rest = {b.line + b.held[index].start, b.line_length - b.held[index].start};
    append_quoted(out, take_part(&rest, ';'));
}

static void keep_refusal(word said) {
    take_part(&said, ' ');
    said = said.chars ? take_part(&said, '\n')
                      : (word){"no cause given", (int)strlen("no cause given")};
    snprintf(b.refusal, sizeof b.refusal, "%.*s", said.length, said.chars);
    for (char *at = b.refusal; *at != '\0'; at++) {
        if ((unsigned char)*at < ' ') {
            *at = ' ';
        }
    }
}

/* Fills in the held calls' real answers, or appends what is wrong with the line. */
static void parse_answers(text *failure) {
    word rest = b.program->line;
    for (size_t i = 0; i < b.held_count; i++) {
        held_call *c = &b.held[i];
        if (!rest.chars) {
            text_append(failure, "the program gave %zu answers to %zu calls", i, b.held_count);
            return;
        }
        word said = take_part(&rest, i + 1 < b.held_count ? ';' : '\n');
        if (!answer_parse(said, c->kind, c->now, &c->real)) {
            text_append(failure, "the program answered ");
            append_call(failure, i);
            text_append(failure, " with ");
            append_quoted(failure, said);
            text_append(failure, ", which is not %s", answers_to(c->kind));
            return;
        }
        if (c->real == ANSWER_ERROR && c->kind != CALL_ADVANCE) {
            keep_refusal(said);
        }
    }
    word surplus = b.program->surplus;
    if (surplus.length != 0) {
        text_append(failure, "the program printed a second line, ");
        append_quoted(failure, take_part(&surplus, '\n'));
        text_append(failure, ", in answer to ");
        append_call(failure, 0);
    }
}

/* Sends the line. False if it has no good answer; `failure` then stays empty for a stall. */
static bool exchange(double seconds, text *failure) {
    b.line[b.line_length] = '\n';
    conversation_say(b.program, b.line, (size_t)b.line_length + 1);
    hearing heard = conversation_wait(b.program, seconds);
    if (heard == HEARD_LINE) {
        parse_answers(failure);
    } else if (heard == HEARD_FAILURE) {
        text_append(failure, "the program %s at ", b.program->failure.chars);
        append_call(failure, 0);
        text_append(failure, "%s", b.held_count > 1 ? " or soon after" : "");
    }
    return heard == HEARD_LINE && failure->length == 0;
}

static void hold(const call *c, answer guess) {
    if (b.held_count != 0) {
        b.line[b.line_length++] = ';';
    }
    b.held[b.held_count++] = (held_call){c->kind, c->now, guess, guess, b.line_length};
    b.line_length = (int)(call_print(b.line + b.line_length, c) - b.line);
}

static void empty_line(void) {
    b.held_count = 0;
    b.line_length = 0;
}

static void make_void(size_t known) {
    b.is_void = true;
    b.known = known;
}

static void set_aside(size_t first, text failure) {
    /* With two failures in hand, the plain way is the only sure one. */
    if (b.suspect.program) {
        b.never_guesses = true;
        conversation_end(b.program, 0);
        text_free(&failure);
    } else {
        b.suspect.program = b.program;
        b.suspect.first = first;
        b.suspect.last = first + b.held_count - 1;
        b.suspect.failure = failure;
    }
    b.program = NULL;
    make_void(first);
}

/* The first `guessed` of the held calls are the last in the log. Returns the last real answer. */
static answer send_held(size_t guessed) {
    size_t first = b.guesses.count - guessed;
    text failure = {0};
    if (!exchange(b.stall_seconds, &failure)) {
        set_aside(first, failure);
    }
    for (size_t i = 0; i < guessed && !b.is_void; i++) {
        if (b.held[i].real != b.held[i].guess) {
            b.never_guesses |= first + i < b.guesses.known; /* it answered otherwise before */
            b.guesses.log[first + i] = b.held[i].real;
            make_void(first + i + 1);
        }
    }
    answer last = b.held[b.held_count - 1].real;
    empty_line();
    return last;
}

void batches_send(void) {
    if (b.held_count != 0) {
        send_held(b.held_count);
    }
}

answer batches_call_alone(const call *c) {
    batches_send();
    if (b.is_void) {
        return ANSWER_OK;
    }
    text failure = {0};
    hold(c, ANSWER_OK);
    if (!exchange(HUGE_VAL, &failure)) {
        batches_give_up(STATUS_FAILED, text_string(&failure));
    }
    empty_line();
    return b.held[0].real;
}

/* The suspect's calls were all rightly made, and the new run of the program has come through them.
 * Unless the suspect was only slow, it has a fault that does not show every time. */
static void judge_suspect(void) {
    text *failure = &b.suspect.failure;
    if (failure->length == 0 && conversation_wait(b.suspect.program, HUGE_VAL) == HEARD_FAILURE) {
        text_append(failure, "the program %s", b.suspect.program->failure.chars);
    }
    if (failure->length != 0) {
        text_append(failure, "; not so when started again and given one call to a line");
        batches_give_up(STATUS_FAILED, failure->chars);
    }
    b.stall_seconds *= 2;
    clear_suspect();
}

static answer retry_suspect_call(const call *c) {
    size_t place = b.guesses.count;
    answer real = batches_call_alone(c);
    if (!b.is_void && place == b.suspect.last) {
        judge_suspect();
    } else if (!b.is_void && real != b.guesses.log[place]) {
        clear_suspect();
    }
    return real;
}

answer batches_call(const call *c, answer own) {
    answer given = own;
    if (b.is_void) {
        return own;
    }
    if (b.attempts == 0) {
        return batches_call_alone(c);
    }
    if (b.suspect.program && b.guesses.count >= b.suspect.first) {
        given = retry_suspect_call(c);
    } else if (!b.never_guesses && guesses_offer(&b.guesses, c->kind, own, &given)) {
        hold(c, given);
    } else if (b.held_count == 0) {
        given = batches_call_alone(c);
    } else {
        hold(c, ANSWER_OK);
        given = send_held(b.held_count - 1);
    }
    if (b.is_void) {
        return own;
    }
    guesses_add(&b.guesses, given, own);
    if (b.held_count == MOST_HELD || b.line_length >= FULL_LINE_BYTES) {
        batches_send();
    }
    return given;
}

void batches_begin(void) {
    b.attempts = 1;
    b.never_guesses = false;
    guesses_begin(&b.guesses);
}

bool batches_must_repeat(void) {
    batches_send();
    if (!b.is_void) {
        clear_suspect(); /* if there still is one, its calls were never due */
        b.attempts = 0;
        return false;
    }
    text error = {0};
    if (!b.program && !start_program(&error)) {
        batches_give_up(STATUS_FAILED, error.chars);
    }
    b.is_void = false;
    b.never_guesses |= ++b.attempts > MOST_ATTEMPTS;
    guesses_begin_again(&b.guesses, b.known);
    return true;
}

bool batches_are_void(void) {
    return b.is_void;
}

const char *batches_refusal(void) {
    return b.refusal;
}
