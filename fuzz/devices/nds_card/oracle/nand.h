/* What a NAND card adds to the ROM card. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_NAND_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_NAND_H

#include "fuzz/devices/nds_card/oracle/rom_card.h"

/* Every main-mode command comes here first, to be held against the page's table. */
void nand_check_command(rom_card *card, const bus_command *command);
/* For commands other than B7 and B8. False if it is not in the table. */
bool nand_obey(rom_card *card, const bus_command *command);
/* B7 on an open card. */
void nand_read_window(rom_card *card, uint32_t address);
/* B7 on a closed card, once the ROM card has placed its address. */
void nand_hide_save_area(rom_card *card);

/* For the sources that only a NAND card has. */
card_byte nand_send_byte(rom_card *card, uint32_t address);
/* A word of a connected write transfer. `from` is what decided the word. */
void nand_take_word(rom_card *card, uint32_t word, oracle_parts from);

/* By `rule`, another device's card may have acted on this command where ferry's did not, or the
 * other way round. Any card may be given. */
void nand_doubt_command(rom_card *card, uint8_t opcode, uint32_t rule);
/* The driver has gone on without waiting for the latest store, if there is one. */
void nand_interrupt_store(rom_card *card);
/* Claims a byte of the NAND save for the `save` output. */
void nand_claim_byte(const rom_card *card, uint32_t offset);

#endif
