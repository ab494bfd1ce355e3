/* Any config of nds-card, good or bad. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_HOOKS_ANY_CONFIG_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_HOOKS_ANY_CONFIG_H

#include "ferry/nds_card.h"
#include "fuzz/hooks/host_bytes.h"

#define CARD_CONFIG_LOANS 3 /* the most that one config takes from host_lend */

ferry_nds_card_save_chip card_any_chip(host_bytes *h);
ferry_nds_card_config card_any_config(host_bytes *h);
ferry_error card_init_from(void *self, host_bytes *h);

#endif
