/* Whether a suite's case is still a case of its rule with a console's real options. */
#ifndef FERRY_FUZZ_ROM_FITTING_H
#define FERRY_FUZZ_ROM_FITTING_H

#include "fuzz/suite/cases.h"

/* It must pass on the oracle, still use its rule, and lean on no further disputed one. `own` is the
 * case's own options. */
bool case_holds_with(case_runner *runner, const suite_case *c, const trace_case *own,
                     const trace_case *real);

#endif
