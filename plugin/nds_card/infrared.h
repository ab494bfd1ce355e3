/* The controller that sits in front of an infrared card's save chip. */
#ifndef FERRY_NDS_CARD_INFRARED_H
#define FERRY_NDS_CARD_INFRARED_H

#include "ferry/nds_card.h"
#include "plugin/common/internal.h"

/* What the controller does with the next byte. Saved states hold these numbers. */
enum {
    INFRARED_AWAITS_COMMAND,
    INFRARED_PASSES_ON,
    INFRARED_GIVES_VERSION,
    INFRARED_GIVES_ZEROS,
    INFRARED_GIVES_FIRST_NOISE,
    INFRARED_GIVES_SECOND_NOISE
};

FERRY_INTERNAL uint8_t ferry_card_infrared_exchange(ferry_nds_card *card, uint8_t byte);

#endif
