#include "tools/faults/clock.h"

#include <string.h>

/* Longer than any work of a device takes. */
#define INSTANT_STRIDE (1ULL << 28)
#define LATEST_TIME ((ferry_time)INT64_MAX)

typedef unsigned __int128 wide_time;

bool clock_find(const char *name, uint64_t *eighths) {
    static const struct {
        const char *name;
        uint64_t eighths;
    } clocks[] = {
        {"clock-slow", 7},
        {"clock-crawl", 1},
        {"clock-fast", 64},
        {"clock-instant", CLOCK_INSTANT},
    };
    for (size_t i = 0; i < FERRY_COUNT(clocks); i++) {
        if (strcmp(name, clocks[i].name) == 0) {
            *eighths = clocks[i].eighths;
            return true;
        }
    }
    return false;
}

wrong_clock clock_start(uint64_t eighths, ferry_time now) {
    ferry_time origin = now <= LATEST_TIME ? now : 0;
    return (wrong_clock){eighths, origin, origin, origin};
}

ferry_time clock_to_device(wrong_clock *clock, ferry_time now) {
    if (clock->eighths == CLOCK_RIGHT) {
        return now;
    }
    if (now > clock->host && now <= LATEST_TIME) {
        clock->host = now;
    }
    wide_time passed = clock->host - clock->origin;
    wide_time time = clock->eighths == CLOCK_INSTANT
                         ? (wide_time)clock->device + INSTANT_STRIDE
                         : clock->origin + passed * clock->eighths / CLOCK_RIGHT;
    clock->device = time < LATEST_TIME ? (ferry_time)time : LATEST_TIME;
    return clock->device;
}

ferry_time clock_to_host(const wrong_clock *clock, ferry_time next) {
    if (clock->eighths == CLOCK_RIGHT || next == FERRY_NEVER || next < clock->origin) {
        return next;
    }
    if (clock->eighths == CLOCK_INSTANT) {
        return clock->host + 1;
    }
    wide_time wait = next - clock->origin;
    wide_time time = clock->origin + (wait * CLOCK_RIGHT + clock->eighths - 1) / clock->eighths;
    return time < FERRY_NEVER ? (ferry_time)time : FERRY_NEVER;
}
