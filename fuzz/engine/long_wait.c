#include "fuzz/engine/long_wait.h"

#include "fuzz/system/clock.h"
#include "fuzz/trace/description.h"

enum {
    FIRST_SLICE_MICROSECONDS = 20000,
    GROWTH = 16,
    SLOW_SLICES = 3 /* running; on a busy machine, any one call may be held up */
};
#define QUICK_SECONDS 0.001
/* Another process may wait its turn for many calls running, so it gets this long to be quick. */
#define REMOTE_GRACE_SECONDS 0.25

static double timed_advance(instance *in, ferry_time now) {
    if (in->remote) {
        return in->remote->timed_advance(instance_time(in, now));
    }
    double start = seconds_now();
    instance_advance(in, now);
    return seconds_now() - start;
}

bool wait_in_slices(instance *in, ferry_time until, double *seconds, double most_seconds) {
    if (!in->code->advance || until <= in->latest) {
        return true;
    }
    ferry_time slice = cycles_in(in->description, FIRST_SLICE_MICROSECONDS) + 1;
    uint32_t slow_slices = 0;
    double least_cost = 0;
    while (until - in->latest > slice) {
        double cost = timed_advance(in, in->latest + slice);
        if (in->beat) {
            in->beat->steps++;
        }
        if (cost < QUICK_SECONDS) {
            slice = slice < TRACE_MAX_CYCLES / GROWTH ? slice * GROWTH : TRACE_MAX_CYCLES;
            slow_slices = 0;
            continue;
        }
        *seconds += cost;
        least_cost = slow_slices++ == 0 || cost < least_cost ? cost : least_cost;
        double to_come = (double)(until - in->latest) / (double)slice * least_cost;
        bool in_grace = in->remote && slow_slices * least_cost < REMOTE_GRACE_SECONDS;
        if (slow_slices >= SLOW_SLICES && !in_grace && *seconds + to_come > most_seconds) {
            return false;
        }
    }
    return true;
}
