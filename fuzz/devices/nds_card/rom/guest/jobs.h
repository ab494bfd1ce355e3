/* Work that either CPU does by itself, since it must be quick. Every job ends, whatever the slot
 * does. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ROM_GUEST_JOBS_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ROM_GUEST_JOBS_H

#include "fuzz/devices/nds_card/rom/actions.h"
#include "fuzz/devices/nds_card/rom/card_map.h"
#include "fuzz/rom/guest/nds/both.h"

/* Where a job leaves the card's words. Megabytes of free RAM follow, for a channel that runs on. */
#define JOB_WORDS ((volatile uint32_t *)0x02200000)

typedef enum job_kind {
    JOB_DRAIN,       /* lets a transfer end, and waits for `count` cycles of quiet */
    JOB_READ,        /* starts with `romctrl`, and polls `count` words; gives how many came */
    JOB_DMA,         /* as ACTION_DMA; gives how many words came */
    JOB_DMA_REQUEST, /* gives whether a channel would start */
    JOB_TIMER,       /* gives whether the timer is fit for a race */
    JOB_RACE         /* makes `count` moves; gives whether each was in time */
} job_kind;

typedef struct job {
    job_kind kind;
    uint32_t count;
    uint32_t romctrl;

    const race_move *moves;
    uint32_t values[RACE_MOST_MOVES];
    /* What a race's poll waited for came between these two times. */
    uint32_t soonest;
    uint32_t latest;
} job;

#endif
