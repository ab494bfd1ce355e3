/* Each of ferry's devices with its oracle and its fuzz profile. */
#ifndef FERRY_FUZZ_DEVICES_SUBJECTS_H
#define FERRY_FUZZ_DEVICES_SUBJECTS_H

#include "fuzz/engine/subject.h"

#ifdef __cplusplus
extern "C" {
#endif

/* NULL past the last. */
const subject *subject_at(uint32_t index);
/* Of the subject with this oracle. For NULL, how many there are. */
uint32_t subject_index(const oracle *o);
/* NULL if there is no such device. */
const subject *subject_named(const char *name);

#ifdef __cplusplus
}
#endif

#endif
