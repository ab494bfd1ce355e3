/* What a host may pass that no guest can: any config, and any arguments. */
#ifndef FERRY_FUZZ_REPLAY_HOST_H
#define FERRY_FUZZ_REPLAY_HOST_H

#include "fuzz/replay/inputs.h"

/* The data makes a typed config, the records drive the device, and the rest of the data makes calls
 * with any times and arguments. A refused config must change no byte, and a refused call not the
 * saved state. What is taken must leave the device sound, and able to load its own state. */
void replay_host_input(const split_input *parts);

#endif
