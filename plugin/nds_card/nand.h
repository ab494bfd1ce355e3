/* The main-mode commands that a NAND card adds to a plain one's. */
#ifndef FERRY_NDS_CARD_NAND_H
#define FERRY_NDS_CARD_NAND_H

#include "ferry/nds_card.h"
#include "plugin/common/state.h"

/* What the transfer under way moves, if it is one of these. Saved states hold these numbers. */
enum { NAND_NO_DATA, NAND_GIVES_SAVE, NAND_GIVES_REPLY, NAND_TAKES_WORDS };

/* Returns false for a command that is left to the plain card. The first byte is the top byte. */
FERRY_INTERNAL bool ferry_card_nand_command(ferry_nds_card *card, uint64_t command);
/* Returns false, and stores nothing, if the command under way has no data of this file's. */
FERRY_INTERNAL bool ferry_card_nand_give(ferry_nds_card *card, uint8_t *bytes, uint32_t size);
FERRY_INTERNAL void ferry_card_nand_take(struct ferry_nds_card_nand *nand, uint32_t word);
FERRY_INTERNAL void ferry_card_nand_reset(struct ferry_nds_card_nand *nand);
FERRY_INTERNAL void ferry_card_nand_fields(state_codec *codec, const ferry_nds_card *card,
                                           struct ferry_nds_card_nand *nand);

#endif
