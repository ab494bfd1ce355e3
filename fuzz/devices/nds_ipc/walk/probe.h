/* Drives a pair as a guest would, to set its data up and to find out its whole state. */
#ifndef FERRY_FUZZ_DEVICES_NDS_IPC_WALK_PROBE_H
#define FERRY_FUZZ_DEVICES_NDS_IPC_WALK_PROBE_H

#include "fuzz/devices/nds_ipc/walk/pair.h"

enum { PROBE_FLAG_BITS = 5, PROBE_REQUEST_BITS = 3 };

/* What is left of one CPU's side once the data is taken away. */
typedef struct side_state {
    uint32_t depth;    /* of the queue that it reads */
    uint32_t flags;    /* SYNC bit 14, and CNT bits 2, 10, 14 and 15, packed */
    uint32_t requests; /* IF bits 16 to 18 that wait to be taken, packed */
} side_state;

typedef struct control_state {
    side_state sides[2];
} control_state;

/* From power-on, passes words both ways and comes back to the same control state. The words last
 * received are then not 0, so losing one shows, and a queue of two words or more wraps its ring. */
void probe_warm_up(pair *p);

/* Takes the interrupt requests of both CPUs. */
control_state probe_requests(pair *p);

/* Compares everything that a guest can find out, which empties the queues. Returns the oracle's
 * control state. */
control_state probe_everything(pair *p);

#endif
