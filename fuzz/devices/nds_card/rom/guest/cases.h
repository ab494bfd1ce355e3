/* What the steps know of the case in hand. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ROM_GUEST_CASES_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ROM_GUEST_CASES_H

#include "fuzz/devices/nds_card/rom/guest/guard.h"

typedef struct case_state {
    uint32_t needs;
    slot_content content;
    uint32_t dma_words;
    uint32_t dma_sum;
} case_state;

extern case_state running_case;
extern const char not_own_card[];

#endif
