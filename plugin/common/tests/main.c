/* Runs the API tests of the device that Bazel names in TESTED. */
#include "plugin/common/tests/check.h"

void TESTED(void);

int main(void) {
    check_place = "API tests";
    TESTED();
    return 0;
}
