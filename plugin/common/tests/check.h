/* Checks for the API tests and the replay. They are plain C, unlike the googletest programs, so
 * that they run wherever the replay does: on other machines, and against every mutant. */
#ifndef FERRY_COMMON_TESTS_CHECK_H
#define FERRY_COMMON_TESTS_CHECK_H

#include "ferry/device.h"

/* Defines the function that runs a device's API tests. `name` is its folder's. */
#define API_TESTS(name)                                                                            \
    void name##_api_tests(void);                                                                   \
    void name##_api_tests(void)

/* What is being checked. While it is NULL a failure aborts, which is how a fuzzer hears of it;
 * otherwise the program ends with status 1. */
extern const char *check_place;

#ifdef __GNUC__
__attribute__((format(printf, 1, 2)))
#endif
_Noreturn void
check_fail(const char *format, ...);

#define CHECK(holds)                                                                               \
    ((holds) ? (void)0 : check_fail("%s:%d: %s does not hold", __FILE__, __LINE__, #holds))

/* Whether there is an error, and it has these words in it. */
bool refused_with(ferry_error error, const char *words);

/* Compares whole structs, padding and all, to show that a call wrote nothing to one. */
bool same_bytes(const void *left, const void *right, size_t size);

#endif
