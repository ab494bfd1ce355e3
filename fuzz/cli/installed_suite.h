/* The rule suites that come with the command. */
#ifndef FERRY_FUZZ_CLI_INSTALLED_SUITE_H
#define FERRY_FUZZ_CLI_INSTALLED_SUITE_H

#include "fuzz/engine/subject.h"
#include "fuzz/suite/suite.h"

/* False once it has said why it cannot. Either way the suite must be freed. */
bool load_installed_suite(suite *s, const subject *own);

#endif
