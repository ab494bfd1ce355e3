/* Turns the parts of a case that depend on time into races (actions.h).
 *
 * A race starts with the access that sets the device going. Each later access of it must fall
 * between the same two events as on ferry's card, with room for the tolerance and for the guest's
 * own time. Two reads, a cycle apart and on either side of a change, become a measurement. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ROM_RACES_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ROM_RACES_H

#include "fuzz/devices/nds_card/rom/rehearsal.h"

/* Emits the race that starts at step `*index` and moves past it, or does nothing if that step can
 * be made at leisure. Returns why a guest can do neither, or NULL. */
const char *race_emit(const rehearsal *c, size_t *index, rom_draft *draft);

#endif
