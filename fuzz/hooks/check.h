/* How the replay fails: at the first difference, naming the file that it was on. */
#ifndef FERRY_FUZZ_HOOKS_CHECK_H
#define FERRY_FUZZ_HOOKS_CHECK_H

#include "ferry/device.h"
#include "fuzz/trace/text.h"

/* What is being replayed. While it is NULL a failure aborts, which is how a fuzzer hears of it;
 * otherwise the program ends with status 1. */
extern const char *replay_place;

_Noreturn void replay_fail(const char *format, ...) PRINTF_LIKE(1);
/* For a file or an argument that cannot be used: ends the program with status 2. */
_Noreturn void replay_give_up(const char *what, const char *cause);

#define REPLAY_CHECK(holds)                                                                        \
    ((holds) ? (void)0 : replay_fail("%s:%d: %s does not hold", __FILE__, __LINE__, #holds))

/* Whether there is an error, and it has these words in it. */
bool refused_with(ferry_error error, const char *words);

/* Compares whole structs, padding and all, to show that a call wrote nothing to one. */
bool same_bytes(const void *left, const void *right, size_t size);
/* A new allocation of exactly `size` bytes, so that a sanitizer sees an overrun. */
void *copy_of(const void *bytes, size_t size);

#endif
