/* Any config of nds-card, good or bad. */
#ifndef FERRY_FUZZ_REPLAY_HOOKS_NDS_CARD_CONFIG_H
#define FERRY_FUZZ_REPLAY_HOOKS_NDS_CARD_CONFIG_H

#include "fuzz/replay/host_bytes.h"

ferry_error card_init_from(void *self, host_bytes *h);

#endif
