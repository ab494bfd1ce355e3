/* A file of accepted differences: `[DEVICE] RULE` on each line, with # for comments. */
#ifndef FERRY_FUZZ_CLI_ACCEPTED_H
#define FERRY_FUZZ_CLI_ACCEPTED_H

#include "fuzz/engine/rules.h"

/* Flags the rules that the file accepts for this oracle's device. False once it has said what is
 * wrong with the file. */
bool accepted_read(const char *path, const oracle *o, rule_flags *accepted);

#endif
