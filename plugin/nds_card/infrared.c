#include "plugin/nds_card/infrared.h"

#define INFRARED_SAVE_COMMAND 0x00U
#define INFRARED_VERSION_COMMAND 0x08U
#define INFRARED_FLASH_ID_COMMAND 0x9FU
#define INFRARED_VERSION 0xAAU

/* CARD-72, CARD-73 */
static uint8_t infrared_phase_after(const ferry_nds_card *card, uint8_t command) {
    if (command == INFRARED_SAVE_COMMAND) {
        return INFRARED_PASSES_ON;
    }
    if (card->rom.old_infrared && command >= INFRARED_VERSION_COMMAND) {
        return INFRARED_AWAITS_COMMAND; /* CARD-73c */
    }
    if (command == INFRARED_FLASH_ID_COMMAND) {
        return INFRARED_GIVES_FIRST_NOISE; /* CARD-73b */
    }
    return command == INFRARED_VERSION_COMMAND ? INFRARED_GIVES_VERSION : INFRARED_GIVES_ZEROS;
}

uint8_t ferry_card_infrared_exchange(ferry_nds_card *card, uint8_t byte) {
    switch (card->infrared) {
    case INFRARED_PASSES_ON: return ferry_nds_card_spi_exchange(&card->chip, byte);
    case INFRARED_GIVES_VERSION: return INFRARED_VERSION;
    case INFRARED_GIVES_FIRST_NOISE: card->infrared = INFRARED_GIVES_SECOND_NOISE; return 0x01;
    case INFRARED_GIVES_SECOND_NOISE: card->infrared = INFRARED_GIVES_ZEROS; return 0xF0;
    case INFRARED_AWAITS_COMMAND: card->infrared = infrared_phase_after(card, byte); break;
    default: break;
    }
    return 0; /* CARD-73b */
}
