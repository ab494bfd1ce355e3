/* Guesses a program's answers, over the attempts at one case or fuzzer input. A wrong guess costs
 * another attempt, and never changes a result.
 *
 * The first attempt expects the answers of ferry's own device. Each later one expects the answers
 * that the program has really given, and then asks it call by call. It guesses again once the
 * program has long agreed with ferry's device, or has long been repeating itself. */
#ifndef FERRY_FUZZ_EXEC_GUESSES_H
#define FERRY_FUZZ_EXEC_GUESSES_H

#include "fuzz/exec/calls.h"

typedef enum guess_source { FROM_NOWHERE, FROM_OWN_DEVICE, FROM_LOOP } guess_source;

/* Starts as all zeros. */
typedef struct guesses {
    answer *log; /* of this attempt, and past `count`, what is left of the last one's */
    size_t count;
    size_t capacity;
    size_t known; /* so many were real answers in an earlier attempt */
    guess_source source;
    size_t loop_length;
    size_t watched_from;
    bool own_device_agrees; /* ever since `watched_from` */
    bool refuses_inputs;
} guesses;

void guesses_begin(guesses *g);
/* For the next attempt, which may count on the first `known` answers in the log. */
void guesses_begin_again(guesses *g, size_t known);

/* False if the program had better be asked. `own` is the answer of ferry's own device. */
bool guesses_offer(const guesses *g, call_kind kind, answer own, answer *guess);
/* Takes the answer that the caller was given, whether guessed or real. */
void guesses_add(guesses *g, answer given, answer own);

#endif
