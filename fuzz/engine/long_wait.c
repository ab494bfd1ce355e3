#include "fuzz/engine/long_wait.h"

#include "fuzz/trace/description.h"

#include <time.h>

enum {
    FIRST_SLICE_MICROSECONDS = 20000,
    GROWTH = 16,
    SLOW_SLICES = 3 /* running; on a busy machine, any one call may be held up */
};
#define QUICK_SECONDS 0.001

static double wall_seconds(void) {
#ifdef _WIN32
    return (double)clock() / CLOCKS_PER_SEC; /* there, it is not processor time */
#else
    struct timespec now = {0, 0};
    timespec_get(&now, TIME_UTC);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
#endif
}

bool wait_in_slices(instance *in, ferry_time until, double *seconds, double most_seconds) {
    if (!in->code->advance || until <= in->latest) {
        return true;
    }
    ferry_time slice = cycles_in(in->description, FIRST_SLICE_MICROSECONDS) + 1;
    uint32_t slow_slices = 0;
    double least_cost = 0;
    while (until - in->latest > slice) {
        double start = wall_seconds();
        instance_advance(in, in->latest + slice);
        double cost = wall_seconds() - start;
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
        if (slow_slices >= SLOW_SLICES && *seconds + to_come > most_seconds) {
            return false;
        }
    }
    return true;
}
