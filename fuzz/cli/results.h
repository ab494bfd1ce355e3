/* Where results go: standard output, unless a file is being written there. */
#ifndef FERRY_FUZZ_CLI_RESULTS_H
#define FERRY_FUZZ_CLI_RESULTS_H

#include "fuzz/suite/verdicts.h"
#include "fuzz/trace/json.h"

#include <stdint.h>
#include <stdio.h>

FILE *results_stream(void);
void print_result(const char *format, ...) PRINTF_LIKE(1);
/* Returns `status`, or EXIT_BAD_INPUT once it has said that the results cannot be written. */
int results_finish(int status);

/* From now on, what other code prints on standard output goes to standard error. */
void results_keep_apart(void);
/* Gives standard output to the caller, and sends results to standard error. NULL if it is taken. */
FILE *results_give_way(void);

/* Sends results to this stream, until it is called with NULL. */
void results_divert(FILE *stream);

/* `chars` in a terminal colour if results go to a terminal. The result is short-lived. */
typedef enum cli_colour { CLI_RED = 31, CLI_GREEN = 32, CLI_YELLOW = 33 } cli_colour;
const char *cli_coloured(cli_colour colour, const char *chars);

/* "s" unless `count` is 1. */
const char *plural(uint64_t count);

/* Prints a JSON string. Bytes that are not UTF-8 become U+FFFD. */
void json_print_string(const char *chars);
/* Prints `"key": "chars"`, after `before`. */
void json_print_member(const char *before, const char *key, const char *chars);
/* Prints the members that name a rule and give its verdict, after `before`. */
void json_print_rule(const char *before, const oracle *o, int rule, verdict given);

#endif
