/* Keeps the ROM from harming another card. Nothing that could write is sent without its leave. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ROM_GUEST_GUARD_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ROM_GUEST_GUARD_H

#include <stdbool.h>
#include <stdint.h>

typedef enum slot_content {
    NOT_LOOKED_AT,
    OWN_CARD,
    OTHER_CARD,    /* or none */
    SCRAMBLED_CARD /* a case's commands would reach it as random ones */
} slot_content;

/* For a clean slot. It only reads, and once the card is not the ROM's own it never is again. */
slot_content guard_look(void);
/* Whether the card that was last found to be the ROM's own is still in, by what these CPUs have
 * been told. */
bool guard_holds(uint32_t cpu, uint32_t other_cpu);

#endif
