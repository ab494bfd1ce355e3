/* What it takes to judge a device that is early, late or instant. Lists are of names, with spaces
 * between them. */
#ifndef FERRY_FUZZ_ENGINE_TIMING_H
#define FERRY_FUZZ_ENGINE_TIMING_H

#include "ferry/device.h"

/* A bit of a register or an output by which the device says that it is still at work. */
typedef struct status_flag {
    const char *name;
    uint32_t bit;     /* as a mask */
    bool not_yet;     /* the value that says so */
    bool ends_work;   /* once it no longer says so, any interrupt has been raised */
    const char *rule; /* the plainest rule for when it changes */
} status_flag;

typedef struct timing_profile {
    const status_flag *flags; /* at least one */
    uint32_t flag_count;
    const char *rules;   /* those that say when things happen */
    const char *outputs; /* those that measure time, or NULL */
    /* Rules for what the device does in its own time, with no flag to wait for; or NULL. */
    const char *racing_rules;
    /* An input that does its work at once by putting the device's clock ahead of the host's, and
     * the output that then says by how many cycles; or NULL. */
    const char *leading_input;
    const char *lead_output;
} timing_profile;

#endif
