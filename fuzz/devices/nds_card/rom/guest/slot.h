/* The slot, as the ARM9 drives it between cases. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ROM_GUEST_SLOT_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ROM_GUEST_SLOT_H

#include "fuzz/devices/nds_card/rom/guest/jobs.h"
#include "fuzz/rom/guest/guest.h"

enum { IF_DONE = 0x80000, IF_REMOVED = 0x100000, BLOCK_WORDS = CARD_BLOCK / 4 };

/* ROMCTRL for a block, and for a word, with the slow clock so that any CPU keeps up. */
#define READ_A_BLOCK 0xA9000000U
#define READ_A_WORD 0xAF000000U

/* The latest job, with its results. */
extern job slot_job;
uint32_t slot_run(uint32_t cpu, job_kind kind, uint32_t count, uint32_t romctrl);

void slot_give_to(uint32_t cpu);
/* Readies a command, for a CPU that owns the slot. */
void slot_command(uint32_t cpu, uint32_t first_byte, uint32_t address);
/* A whole transfer, into JOB_WORDS. False if its words do not come. */
bool slot_read(uint32_t cpu, uint32_t first_byte, uint32_t address, uint32_t romctrl);

/* Ends whatever a case with these needs has left running, and restores the registers. It sends
 * nothing to the card. */
void slot_clean(uint32_t needs);
void slot_forget_key(void);

#endif
