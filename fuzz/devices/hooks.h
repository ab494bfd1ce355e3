/* What each device adds to the replay. */
#ifndef FERRY_FUZZ_DEVICES_HOOKS_H
#define FERRY_FUZZ_DEVICES_HOOKS_H

#include "fuzz/devices/subjects.h"
#include "fuzz/hooks/hooks.h"

const replay_hooks *hooks_of(const ferry_device *device);
/* Runs plugin/NAME/tests/api_test.c. */
void run_own_api_tests(const ferry_device *device);

#endif
