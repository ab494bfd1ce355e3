/* A file of accepted differences: `[DEVICE] RULE` on each line, with # for comments. */
#ifndef FERRY_FUZZ_CLI_ACCEPTED_H
#define FERRY_FUZZ_CLI_ACCEPTED_H

#include "fuzz/engine/rules.h"

#define ACCEPT_FLAG                                                                                \
    { "accept", "FILE", "rules, one a line, whose differences do not fail the run", 0 }

/* The rules that the file accepts, by the index of each subject, for the caller to free. A `path`
 * of NULL accepts none. NULL once it has said what is wrong with the file. */
rule_flags *accepted_read(const char *path);

#endif
