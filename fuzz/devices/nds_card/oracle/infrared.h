/* The controller of an infrared card, in front of its save chip. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_INFRARED_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_INFRARED_H

#include "fuzz/devices/nds_card/oracle/parts.h"

typedef struct infrared_controller {
    oracle_notes *notes;
    bool old_firmware;
    bool selected;
    bool has_command;
    uint8_t command;
    uint64_t replies; /* since the command's first byte */
} infrared_controller;

/* Whether the next byte goes to the save chip (CARD-72). */
bool infrared_passes_on(const infrared_controller *controller);
/* Any other byte. `reply` is the sending CPU's REPLY parts. */
uint8_t infrared_exchange(infrared_controller *controller, uint8_t byte, oracle_parts reply);
void infrared_release(infrared_controller *controller);
void infrared_lose_power(infrared_controller *controller);

#endif
