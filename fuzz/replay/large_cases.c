#include "fuzz/replay/large_cases.h"

#include "fuzz/replay/ensemble.h"
#include "fuzz/replay/inputs.h"
#include "fuzz/suite/cases.h"
#include "plugin/common/tests/check.h"

void replay_large_cases(const ferry_device *device, const char *path) {
    subject tested = *subject_of(device);
    suite cases;
    text error = {0};
    if (!suite_load(&cases, path, tested.oracle, &error)) {
        check_fail("%s", error.chars);
    }
    tested.description = ensemble_of(device, NULL);
    case_runner runner;
    runner_open(&runner, &tested, false, NULL);
    runner.skips_oracle = true;
    for (const suite_case *c = cases.cases; c < cases.cases + cases.count; c++) {
        case_result result = {.outcome = CASE_PASSED};
        if (c->large) {
            runner_play(&runner, c, &result);
        }
        if (result.outcome != CASE_PASSED) {
            check_fail("%s, statement %u: %s", c->name.chars, (unsigned)result.line, result.remark);
        }
    }
    runner_close(&runner);
    suite_free(&cases);
}
