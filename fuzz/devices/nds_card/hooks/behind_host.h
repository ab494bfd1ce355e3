/* ferry's controller in front of a host's cartridge. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_HOOKS_BEHIND_HOST_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_HOOKS_BEHIND_HOST_H

#include "ferry/nds_card.h"

/* Every entry is filled in. Only card_behind_host can give it a context to be called with. */
extern const ferry_nds_card_cartridge card_host_cartridge;

void card_behind_host(ferry_device *copy);

#endif
