/* What is being tested, and against what. */
#ifndef FERRY_FUZZ_ENGINE_SUBJECT_H
#define FERRY_FUZZ_ENGINE_SUBJECT_H

#include "fuzz/engine/rules.h"
#include "fuzz/engine/script.h"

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

/* NULL if everything happens at once. */
static inline const timing_profile *timing_of(const subject *tested) {
    return tested->profile ? tested->profile->timing : NULL;
}

/* Whether a difference under this rule is only another choice than ferry's. */
static inline bool is_unsettled(const subject *tested, int rule) {
    return tested->foreign && rule_is_disputed(tested->oracle, rule);
}

#ifdef __cplusplus
}
#endif

#endif
