/* Read transfers and write transfers. */
#include "fuzz/devices/nds_card/oracle/slot.h"

enum { COMMAND_CLOCKS = 8, WORD_CLOCKS = 4, BLOCK_WORDS = 128 };

#define LAST_LANE 0xFF000000U

/* What the transfer captured */

static uint32_t words_in(uint32_t control) {
    static const uint32_t bytes[] = {0, 0x200, 0x400, 0x800, 0x1000, 0x2000, 0x4000, 4};
    return bytes[(control & ROM_LENGTH) >> 24] / 4;
}

static uint32_t cycles_for(const rom_transfer *transfer, uint32_t clocks) {
    return clocks * (transfer->control & ROM_SLOW_CLOCK ? 8 : 5);
}

static uint32_t gap1(const rom_transfer *transfer) {
    return transfer->control & ROM_GAP1;
}

static uint32_t gap2(const rom_transfer *transfer) {
    return (transfer->control & ROM_GAP2) >> 16;
}

static bool has_words_to_move(const rom_transfer *transfer) {
    return transfer->moved < transfer->words;
}

/* CARD-18, CARD-20 */
static uint32_t gap_before_next_word(const rom_transfer *transfer) {
    return has_words_to_move(transfer) && transfer->moved % BLOCK_WORDS == 0 ? gap2(transfer) : 0;
}

/* CARD-38 */
static uint32_t clocks_in_gap(const rom_transfer *transfer, uint32_t gap) {
    return transfer->control & ROM_CLOCK_GAPS ? gap : 0;
}

bool transfer_has_disputed_gap(const rom_transfer *transfer) {
    return transfer->words == 1 && gap2(transfer) != 0;
}

/* Starting and ending */

static void capture(card_slot *slot, slot_side *side) {
    const uint32_t control = side->rom_control;
    const bool ignores_wr =
        slot->ignore_wr == IGNORE_WR_ON ||
        (slot->ignore_wr == IGNORE_WR_ROM_READS && first_command_byte(side) == OP_READ_DATA);
    oracle_cite(side->notes, CARD_03);
    oracle_apply(side->notes, CARD_16, own(side, THIS_TRANSFER), own(side, NEXT_TRANSFER));
    oracle_apply(side->notes, CARD_16, own(side, NEXT_TRANSFER | WORDS | BUSY), 0);
    side->transfer = (rom_transfer){
        .running = true,
        .writing = (control & ROM_WRITE) && !ignores_wr,
        .connected = ownership_connects(slot, side),
        .control = control,
        .words = words_in(control),
    };
    oracle_use_if(side->notes, CARD_33B, (control & ROM_WRITE) && slot->ignore_wr != IGNORE_WR_OFF);
    if ((control & ROM_WRITE) && ignores_wr) {
        oracle_mark(side->notes, CARD_33B, own(side, THIS_TRANSFER), 0);
    }
}

void transfer_start(card_slot *slot, slot_side *side) {
    if ((side->spi_control & (SPI_SLOT_ENABLE | SPI_MODE)) != SPI_SLOT_ENABLE) {
        oracle_apply(side->notes, CARD_17, own(side, PROGRESS), 0);
        nand_doubt_command(&slot->card, first_command_byte(side), CARD_17);
        return;
    }
    capture(slot, side);
    rom_transfer *transfer = &side->transfer;
    const uint32_t gaps = gap1(transfer) + gap_before_next_word(transfer);
    scrambler_send_command(slot, side, clocks_in_gap(transfer, gap1(transfer) + gap2(transfer)));
    scrambler_clock(slot, side, clocks_in_gap(transfer, gaps));
    if (transfer_has_disputed_gap(transfer) && (transfer->control & ROM_CLOCK_GAPS)) {
        oracle_use_if(side->notes, CARD_21, scrambler_is_stepping(slot, side));
    }

    transfer->countdown = cycles_for(transfer, COMMAND_CLOCKS + gaps);
    if (transfer->words == 0) {
        oracle_mark(side->notes, CARD_20, own(side, BUSY | DRQ), 0);
    } else if (transfer->writing) {
        oracle_mark(side->notes, CARD_32, own(side, BUSY), 0);
    } else {
        transfer->countdown += cycles_for(transfer, WORD_CLOCKS);
        oracle_mark(side->notes, CARD_19, own(side, DRQ), 0);
    }
    if (transfer->writing) {
        oracle_mark(side->notes, CARD_31, own(side, DRQ), 0);
    }
    if (transfer->writing && transfer_has_disputed_gap(transfer)) {
        oracle_mark(side->notes, CARD_21, own(side, THIS_TRANSFER), 0);
    }
    oracle_mark(side->notes, CARD_26, own(side, DONE_IRQ), own(side, DONE_IRQ | THIS_TRANSFER));
}

static void stop(slot_side *side) {
    side->rom_control &= ~ROM_BUSY;
    side->transfer.running = false;
    side->transfer.countdown = 0;
    side->transfer.buffered = 0;
}

/* CARD-26 */
static void finish(slot_side *side) {
    stop(side);
    if (side->spi_control & SPI_TRANSFER_IRQ) {
        side->requests |= IF_DONE;
    }
}

void transfer_abandon(card_slot *slot, slot_side *side) {
    if (side->transfer.running) {
        scrambler_cut_short(slot, side);
        stop(side);
        oracle_apply(side->notes, CARD_30B, own(side, PROGRESS), 0);
    }
}

/* A word is across. The steps for the gap that follows it are taken at once (CARD-38c). */
static void count_word(card_slot *slot, slot_side *side) {
    rom_transfer *transfer = &side->transfer;
    transfer->moved++;
    scrambler_clock(slot, side, clocks_in_gap(transfer, gap_before_next_word(transfer)));
}

/* Reading */

/* CARD-19, CARD-22 */
static void await_next_word(rom_transfer *transfer) {
    if (has_words_to_move(transfer) && transfer->buffered < BUFFER_WORDS) {
        transfer->countdown = cycles_for(transfer, gap_before_next_word(transfer) + WORD_CLOCKS);
    }
}

static void receive_word(card_slot *slot, slot_side *side) {
    rom_transfer *transfer = &side->transfer;
    if (transfer->buffered > 0) {
        const oracle_parts words = own(side, WORDS);
        oracle_mark(side->notes, oracle_rule_behind(side->notes, words), own(side, EARLIER_WORD),
                    words);
    }
    transfer->buffer[transfer->buffered++] = scrambler_receive_word(slot, side);
    count_word(slot, side);
    await_next_word(transfer);
    if (transfer->buffered == BUFFER_WORDS) {
        oracle_mark(side->notes, CARD_23, own(side, DRQ), 0);
    }
    if (!has_words_to_move(transfer)) {
        oracle_mark(side->notes, CARD_25, own(side, BUSY), 0);
    }
}

oracle_parts transfer_oldest_word(const slot_side *side) {
    return own(side, side->transfer.buffered == BUFFER_WORDS ? EARLIER_WORD : WORDS);
}

static void take_word(slot_side *side) {
    rom_transfer *transfer = &side->transfer;
    side->remembered = transfer->buffer[0].value;
    oracle_mark(side->notes, CARD_29, own(side, REMEMBERED), transfer_oldest_word(side));
    transfer->buffer[0] = transfer->buffer[1];
    transfer->buffered--;
    oracle_cite(side->notes, CARD_23);
    if (transfer->buffered > 0) { /* the bus had halted */
        await_next_word(transfer);
        oracle_mark(side->notes, CARD_24, own(side, DRQ), 0);
    } else if (has_words_to_move(transfer)) {
        oracle_mark(side->notes, CARD_22, own(side, DRQ), 0);
    } else {
        finish(side); /* CARD-25 */
        oracle_mark(side->notes, CARD_23, own(side, DRQ), 0);
    }
}

uint32_t transfer_read_port(slot_side *side, uint32_t mask) {
    const rom_transfer *transfer = &side->transfer;
    if (mask != UINT32_MAX) {
        oracle_use(side->notes, CARD_08);
    }
    if (transfer->running && transfer->writing) {
        oracle_keep(side->notes, CARD_33, own(side, DRQ | BUSY | DONE_IRQ), 0);
        return side->remembered;
    }
    if (transfer->buffered == 0) {
        oracle_apply(side->notes, CARD_29, own(side, transfer->running ? PROGRESS : DONE_IRQ), 0);
        return side->remembered;
    }
    if (mask != UINT32_MAX) {
        oracle_apply(side->notes, CARD_08, own(side, PROGRESS), 0);
    }
    /* Another device may show no DRQ here, and so keep the word or make `dma` wait. */
    oracle_use_if(side->notes, CARD_24, oracle_rule_behind(side->notes, own(side, DRQ)) == CARD_24);
    const uint32_t word = transfer->buffer[0].value;
    if (mask & LAST_LANE) {
        take_word(side);
    }
    return word;
}

/* Writing */

/* CARD-31 */
static bool wants_word(const rom_transfer *transfer) {
    return transfer->running && transfer->writing && !transfer->word_queued &&
           (has_words_to_move(transfer) || transfer->words == 0);
}

/* CARD-32. The bus is free. */
static void send_queued_word(card_slot *slot, slot_side *side) {
    rom_transfer *transfer = &side->transfer;
    transfer->word_queued = false;
    side->remembered = side->outgoing; /* CARD-33c */
    oracle_mark(side->notes, CARD_33C, own(side, REMEMBERED), 0);
    if (transfer->connected) {
        nand_take_word(&slot->card, side->outgoing, own(side, THIS_TRANSFER));
    }
    scrambler_clock(slot, side, WORD_CLOCKS);
    count_word(slot, side);
    transfer->countdown = cycles_for(transfer, WORD_CLOCKS + gap_before_next_word(transfer));
}

void transfer_write_port(card_slot *slot, slot_side *side, uint32_t mask, uint32_t value) {
    rom_transfer *transfer = &side->transfer;
    if (!transfer->running || !transfer->writing) {
        oracle_keep(side->notes, CARD_33, own(side, DRQ | BUSY | DONE_IRQ), 0);
        return;
    }
    if (!wants_word(transfer)) {
        oracle_apply(side->notes, CARD_31C, own(side, PROGRESS), 0);
        return;
    }
    if (mask != UINT32_MAX) {
        oracle_apply(side->notes, CARD_08, own(side, PROGRESS), 0);
    } else if (transfer->words == 0) {
        oracle_apply(side->notes, CARD_31B, own(side, PROGRESS), 0);
    }
    side->outgoing = (side->outgoing & ~mask) | value;
    if (mask & LAST_LANE) {
        transfer->word_queued = true;
        oracle_mark(side->notes, transfer->countdown == 0 ? CARD_31 : CARD_32, own(side, DRQ), 0);
        if (transfer->countdown == 0) {
            send_queued_word(slot, side);
        }
    }
}

/* DRQ and time */

/* Within a gap's length of its arrival, a word would be here but for that gap. */
static void claim_wait_for_word(const slot_side *side, uint32_t bits) {
    const rom_transfer *transfer = &side->transfer;
    const uint32_t gaps = gap_before_next_word(transfer) + (transfer->moved ? 0 : gap1(transfer));
    if (transfer->words == 1 && transfer->countdown <= cycles_for(transfer, gap2(transfer))) {
        oracle_claim(side->notes, CARD_21, bits, 0);
    } else if (transfer->countdown <= cycles_for(transfer, gaps)) {
        oracle_claim(side->notes, CARD_18, bits, own(side, DRQ | THIS_TRANSFER));
    }
}

bool transfer_read_drq(const slot_side *side, uint32_t bits) {
    const rom_transfer *transfer = &side->transfer;
    oracle_claim_stored(side->notes, bits, own(side, DRQ), own(side, THIS_TRANSFER));
    if (transfer->running && !transfer->writing && transfer->words > 0 && transfer->buffered == 0) {
        claim_wait_for_word(side, bits);
    }
    return transfer->buffered > 0 || wants_word(transfer);
}

static void end_countdown(card_slot *slot, slot_side *side) {
    const rom_transfer *transfer = &side->transfer;
    if (transfer->words == 0) {
        finish(side); /* CARD-20 */
        if (transfer->writing) {
            oracle_mark(side->notes, CARD_31B, own(side, DRQ | NEXT_TRANSFER), 0);
        }
    } else if (!transfer->writing) {
        receive_word(slot, side);
    } else if (!has_words_to_move(transfer)) {
        finish(side); /* CARD-32 */
    } else if (transfer->word_queued) {
        send_queued_word(slot, side);
    }
}

void transfer_pass_time(card_slot *slot, slot_side *side, ferry_time cycles) {
    rom_transfer *transfer = &side->transfer;
    while (transfer->countdown != 0 && transfer->countdown <= cycles) {
        cycles -= transfer->countdown;
        transfer->countdown = 0;
        end_countdown(slot, side);
    }
    if (transfer->countdown != 0) {
        transfer->countdown -= (uint32_t)cycles;
    }
}
