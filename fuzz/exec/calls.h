/* How calls and their answers are spelt. */
#ifndef FERRY_FUZZ_EXEC_CALLS_H
#define FERRY_FUZZ_EXEC_CALLS_H

#include "fuzz/trace/statement.h"
#include "fuzz/trace/words.h"

typedef enum call_kind {
    CALL_READ,
    CALL_WRITE,
    CALL_GET,
    CALL_SET,
    CALL_ADVANCE,
    CALL_RESET,
    CALL_INIT, /* those from here on have no time */
    CALL_RELOAD,
    CALL_PING
} call_kind;

typedef struct call {
    call_kind kind;
    ferry_time now;
    const char *words; /* that come before the numbers, or NULL */
    const uint32_t *numbers;
    uint32_t count;
} call;

/* The value of a read or a get; for an advance, the cycles to the next event, so that it repeats in
 * a loop; or one of these. */
typedef uint64_t answer;
#define ANSWER_OK ((answer)0)
#define ANSWER_NEVER ((answer)1 << 63)
#define ANSWER_ERROR (ANSWER_NEVER + 1)

static inline answer answer_for_event(ferry_time now, ferry_time next) {
    return next >> 63 ? ANSWER_NEVER : next - now;
}

static inline ferry_time event_in_answer(ferry_time now, answer given) {
    return given == ANSWER_NEVER ? FERRY_NEVER : now + given;
}

/* No call is longer. */
#define CALL_MAX_BYTES (100 + 11 * TRACE_MAX_VALUES)

/* Returns the end of what it wrote. */
char *call_print(char *out, const call *c);
/* False unless this kind of call can have this answer. */
bool answer_parse(word spelt, call_kind kind, ferry_time now, answer *parsed);
/* "ok or error TEXT", say. */
const char *answers_to(call_kind kind);

/* Takes what comes before the next `separator`, without the spaces around it. After the last part,
 * `rest->chars` is NULL. */
word take_part(word *rest, char separator);
/* Appends text from the program, or the start of it, in quotes and on one line. */
void append_quoted(text *out, word said);

#endif
