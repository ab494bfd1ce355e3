/* ferry's controller in front of a host's cartridge. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_HOOKS_BEHIND_HOST_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_HOOKS_BEHIND_HOST_H

#include "ferry/nds_card.h"

void card_behind_host(ferry_device *copy);

#endif
