/* In a planted plugin, $FERRY_MUTANT is the number of the live mutant. */
#include "tools/evidence/switches.h"

#include <stdlib.h>

__attribute__((constructor)) static void choose_mutant(void) {
    const char *number = getenv("FERRY_MUTANT");
    ferry_live_mutant = number ? (unsigned)strtoul(number, NULL, 10) : 0;
}
