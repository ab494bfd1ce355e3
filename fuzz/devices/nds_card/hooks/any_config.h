/* Any config of nds-card, good or bad. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_HOOKS_ANY_CONFIG_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_HOOKS_ANY_CONFIG_H

#include "fuzz/hooks/host_bytes.h"

ferry_error card_init_from(void *self, host_bytes *h);

#endif
