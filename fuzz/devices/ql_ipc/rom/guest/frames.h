/* Time. A QL has no timer, and emulators run at any speed, so the guest counts frames, and within a
 * frame the turns of a loop. */
#ifndef FERRY_FUZZ_DEVICES_QL_IPC_ROM_GUEST_FRAMES_H
#define FERRY_FUZZ_DEVICES_QL_IPC_ROM_GUEST_FRAMES_H

#include "fuzz/rom/guest/guest.h"

/* Of a loop that polls a register. */
extern uint32_t polls_in_a_frame;

/* Measures that. False if the machine shows no frames, and machine_wait is then only a guess. */
bool frames_measure(void);

#endif
