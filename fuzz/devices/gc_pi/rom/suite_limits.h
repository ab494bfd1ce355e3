/* What a suite's ROM leaves out, though a trace's would perform it. People run it on consoles, and
 * it blames rules by name. */
#ifndef FERRY_FUZZ_DEVICES_GC_PI_ROM_SUITE_LIMITS_H
#define FERRY_FUZZ_DEVICES_GC_PI_ROM_SUITE_LIMITS_H

#include "ferry/gc_pi.h"
#include "fuzz/rom/machine.h"

/* What a case has done so far. It starts as all zeros. */
typedef struct suite_history {
    uint64_t written;       /* a bit for each register */
    uint32_t known_sources; /* whose bits of CAUSE it has set or cleared */
    uint32_t bad_accesses;
    bool has_written_button;
    bool has_wrapped;
} suite_history;

/* Takes each statement once it is drafted, and `pi` has followed it. Returns why the case must be
 * left out, or NULL. */
const char *gc_pi_limit_suite_step(suite_history *history, const ferry_gc_pi *pi, bool is_wii,
                                   const statement *s, rom_draft *draft);

#endif
