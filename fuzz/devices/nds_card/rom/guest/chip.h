/* The save chip between cases. Each byte that these send is under the guard. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ROM_GUEST_CHIP_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ROM_GUEST_CHIP_H

#include <stdbool.h>
#include <stdint.h>

/* The chips that it may be, or 0 if none keeps a byte. The first call writes to it. */
uint32_t chip_find(void);

/* Ends whatever command a case has left open on this CPU, which owns the slot. */
void chip_release(uint32_t cpu);
/* Wakes it, and clears its protection and its write latch. False if it stays protected. */
bool chip_restore(void);
/* False if some byte does not become FF. */
bool chip_blank(uint32_t address, uint32_t size);
void chip_await(uint32_t milliseconds);

#endif
