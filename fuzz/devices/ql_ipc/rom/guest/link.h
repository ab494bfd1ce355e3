/* The link to the IPC, for the cases and for the guest's own errands between them. */
#ifndef FERRY_FUZZ_DEVICES_QL_IPC_ROM_GUEST_LINK_H
#define FERRY_FUZZ_DEVICES_QL_IPC_ROM_GUEST_LINK_H

#include "fuzz/rom/guest/guest.h"

/* In nibbles. */
enum { LONGEST_KEY_REPLY = 22, LONGEST_REPLY = 128 };

/* A case's write, whose low byte is WRITE's. */
void link_write(uint32_t address, uint32_t width, uint32_t value);
/* Sends the low `count` bits, and gives the data bits that came back. False if busy stays set. */
bool link_exchange(uint32_t bits, uint32_t count, uint32_t *data);

/* Learns how this link answers while it is in step, as QDOS leaves it. */
void link_learn(void);
/* Whether it then read 1 for a 1 sent outside a reply. */
extern bool link_idles_high;

/* Ends any command and any sound, so that the next bit begins a command. False if it cannot. */
bool link_resynchronise(void);
/* Follows that. Sends a command of `count` bits, and gives so many bits of its reply. The link is
 * left in step even if the device takes the command to be a few nibbles longer or shorter. */
uint32_t link_ask(uint32_t command, uint32_t count, uint32_t reply_count);
/* Passes over a reply of up to so many nibbles. */
void link_skip(uint32_t nibbles);

#endif
