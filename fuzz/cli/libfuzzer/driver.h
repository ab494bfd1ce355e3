/* Running libFuzzer inside the sanitized program. */
#ifndef FERRY_FUZZ_CLI_LIBFUZZER_DRIVER_H
#define FERRY_FUZZ_CLI_LIBFUZZER_DRIVER_H

#include "fuzz/engine/subject.h"

/* Runs libFuzzer with these arguments, a NULL-ended list, and ends the process. */
_Noreturn void run_libfuzzer(const subject *tested, char **arguments,
                             void (*test)(const uint8_t *bytes, size_t size, bool is_new));

#endif
