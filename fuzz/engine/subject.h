/* What is being tested, and against what. */
#ifndef FERRY_FUZZ_ENGINE_SUBJECT_H
#define FERRY_FUZZ_ENGINE_SUBJECT_H

#include "fuzz/engine/script.h"
#include "fuzz/oracle/oracle.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct subject {
    const ferry_device *description; /* ferry's own device: traces and inputs use its indexes */
    const oracle *oracle;
    const fuzz_profile *profile; /* or NULL */
    const ferry_device *foreign; /* a plugin's device to test in its place, or NULL */
} subject;

/* Whether the device takes time, and the plugin, having no `advance`, does everything at once. */
static inline bool lacks_timing(const subject *tested) {
    return tested->foreign && tested->description->advance && !tested->foreign->advance;
}

#ifdef __cplusplus
}
#endif

#endif
