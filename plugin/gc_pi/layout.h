/* Which bits each register holds, and how that differs between the models. */
#ifndef FERRY_GC_PI_LAYOUT_H
#define FERRY_GC_PI_LAYOUT_H

#include "ferry/gc_pi.h"

#define PI_ERROR_CODE_STORED 0x7U
#define PI_UNKNOWN_28_STORED 0x3FFU
#define PI_DRIVE_STRENGTH_STORED 0x07FFFFFFU
#define PI_RESET_LINES                                                                             \
    (FERRY_GC_PI_RESET_SYSTEM | FERRY_GC_PI_RESET_MEMORY | FERRY_GC_PI_RESET_DRIVE)
#define PI_LATCHING_SOURCES                                                                        \
    (FERRY_GC_PI_SOURCE_ERROR | FERRY_GC_PI_SOURCE_RESET_BUTTON | FERRY_GC_PI_SOURCE_DEBUGGER |    \
     FERRY_GC_PI_SOURCE_HSP)

typedef struct pi_layout {
    uint32_t sources;
    uint32_t latching;
    uint32_t field;   /* the address bits of Start, End and Current; also the top slot */
    uint32_t wrapped; /* the flag in Current */
    uint32_t end_gap; /* from the last slot to the address in End */
} pi_layout;

static inline const pi_layout *pi_layout_of(const ferry_gc_pi *pi) {
    static const pi_layout layouts[] = {
        {0x3FFF, PI_LATCHING_SOURCES, 0x03FFFFE0, FERRY_GC_PI_WRAPPED_GAMECUBE, 0},
        {0x7FFF, PI_LATCHING_SOURCES, 0x1FFFFFE0, FERRY_GC_PI_WRAPPED_WII, 0},
        {0x3FFF, 0, 0x07FFFFE0, FERRY_GC_PI_WRAPPED_LEGACY, FERRY_GC_PI_BURST_SIZE},
    };
    return &layouts[pi->config.model];
}

/* Sets Current, and gives up the run, so that the next burst is checked in full. */
static inline void pi_aim(ferry_gc_pi *pi, uint32_t current) {
    pi->run = (struct ferry_gc_pi_run){.current_at_stop = current,
                                       .count_at_stop = ferry_gc_pi_burst_count(pi)};
}

#endif
