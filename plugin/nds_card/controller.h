/* What the controller's files share. */
#ifndef FERRY_NDS_CARD_CONTROLLER_H
#define FERRY_NDS_CARD_CONTROLLER_H

#include "ferry/nds_card.h"
#include "plugin/common/internal.h"

/* The bits that a write stores (CARD-01). */
#define CARD_AUXSPICNT_STORED 0xE043U
#define CARD_ROMCTRL_STORED 0xFF7F7FFFU
#define CARD_SEEDS_HIGH_STORED 0x007F007FU

#define CARD_SPI_FASTEST_CYCLES 64U

/* transfer.c */
FERRY_INTERNAL void ferry_card_transfer_start(ferry_nds_card *card,
                                              struct ferry_nds_card_side *side);
/* Ends it without an interrupt. */
FERRY_INTERNAL void ferry_card_transfer_abandon(ferry_nds_card *card,
                                                struct ferry_nds_card_side *side);
/* Fetches the words that have arrived, ahead of something that would change them. */
FERRY_INTERNAL void ferry_card_transfer_settle(ferry_nds_card *card,
                                               struct ferry_nds_card_transfer *transfer);
/* Queues the outgoing word. */
FERRY_INTERNAL void ferry_card_transfer_queue(ferry_nds_card *card,
                                              struct ferry_nds_card_side *side);

/* registers.c */
FERRY_INTERNAL void ferry_card_spi_release(ferry_nds_card *card);

static inline struct ferry_nds_card_side *card_owner(ferry_nds_card *card) {
    return &card->controller.sides[card->controller.owner];
}

/* Whether this CPU's lines reach a card (CARD-10, CARD-14). */
static inline bool card_reaches(ferry_nds_card *card, const struct ferry_nds_card_side *side) {
    return card->controller.inserted && side == card_owner(card);
}

static inline ferry_time card_earlier(ferry_time a, ferry_time b) {
    return a < b ? a : b;
}

static inline ferry_time card_later(ferry_time a, ferry_time b) {
    return a > b ? a : b;
}

static inline void card_schedule(struct ferry_nds_card_controller *controller) {
    controller->due =
        card_earlier(controller->sides[0].transfer.due, controller->sides[1].transfer.due);
}

/* The fields of ROMCTRL (CARD-03). */
static inline uint32_t card_clock_cycles(uint32_t control) {
    return control & FERRY_NDS_CARD_ROMCTRL_SLOW_CLOCK ? 8 : 5;
}

static inline uint32_t card_gap2_clocks(uint32_t control) {
    return (control & FERRY_NDS_CARD_ROMCTRL_GAP2) >> 16;
}

static inline uint32_t card_length_words(uint32_t control) {
    static const uint16_t words[] = {0, 0x80, 0x100, 0x200, 0x400, 0x800, 0x1000, 1};
    return words[(control & FERRY_NDS_CARD_ROMCTRL_LENGTH) >> 24];
}

static inline struct ferry_nds_card_transfer card_idle_transfer(void) {
    return (struct ferry_nds_card_transfer){.ready = FERRY_NEVER, .due = FERRY_NEVER};
}

static inline void card_capture(struct ferry_nds_card_transfer *transfer, uint32_t control) {
    transfer->control = control;
    transfer->word_cycles = 4 * card_clock_cycles(control);
    transfer->gap2_cycles = card_gap2_clocks(control) * card_clock_cycles(control);
}

#endif
