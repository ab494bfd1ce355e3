/* SPI: AUXSPIDATA, and what AUXSPICNT does to it. */
#include "fuzz/devices/nds_card/oracle/slot.h"

static bool is_ready(const slot_side *side) {
    return (side->spi_control & SPI_SLOT_ENABLE) && (side->spi_control & SPI_MODE) &&
           side->spi_countdown == 0;
}

void spi_write_data(card_slot *slot, slot_side *side, uint8_t byte) {
    oracle_notes *notes = side->notes;
    if (!is_ready(side)) {
        const oracle_parts chip = owns_slot(slot, side) ? SELECTION | SAVE_COMMAND : 0;
        oracle_keep(notes, CARD_56, own(side, SPI_TIMER | EXCHANGE) | chip, 0);
        return;
    }
    side->spi_countdown = 64U << (side->spi_control & SPI_RATE);
    side->reply = 0xFF;
    oracle_mark(notes, CARD_55, own(side, SPI_TIMER | EXCHANGE), WIDTH);
    if (!owns_slot(slot, side)) {
        oracle_apply(notes, CARD_11, own(side, SPI_TIMER | REPLY), 0);
    } else if (!slot->inserted || slot->chip.type->size == 0) {
        oracle_mark(notes, CARD_14, own(side, REPLY), 0);
    } else {
        side->reply = save_chip_exchange(&slot->chip, byte, own(side, REPLY));
        oracle_apply(notes, CARD_57, own(side, EXCHANGE), SAVE_COMMAND);
        if (!(side->spi_control & SPI_HOLD)) {
            save_chip_release(&slot->chip);
            oracle_apply(notes, CARD_57, SELECTION, 0);
        }
    }
}

uint8_t spi_read_data(const slot_side *side, access_lanes lanes) {
    oracle_notes *notes = side->notes;
    if (!is_ready(side)) {
        oracle_claim(notes, CARD_56B, in_lanes(0xFF0000, lanes), 0);
        return 0;
    }
    const oracle_parts from = own(side, EXCHANGE);
    oracle_claim_stored(notes, in_lanes(0x010000, lanes), own(side, REPLY_BIT_0), from);
    oracle_claim_stored(notes, in_lanes(0x020000, lanes), own(side, REPLY_BIT_1), from);
    oracle_claim_stored(notes, in_lanes(0xFC0000, lanes), own(side, REPLY_BITS_2_7), from);
    return side->reply;
}

void spi_write_control(card_slot *slot, slot_side *side, uint32_t stored) {
    const uint32_t changed = side->spi_control ^ stored;
    const uint32_t cleared = changed & ~stored;
    const bool busy = side->spi_countdown != 0;
    side->spi_control = stored;
    oracle_cite(side->notes, CARD_02);
    if (busy && (changed & (SPI_RATE | SPI_MODE | SPI_SLOT_ENABLE))) {
        oracle_mark(side->notes, CARD_55B, own(side, SPI_TIMER | EXCHANGE), 0);
    }
    if (!(cleared & (SPI_MODE | SPI_SLOT_ENABLE))) {
        return;
    }
    oracle_mark(side->notes, CARD_56B, own(side, EXCHANGE), 0);
    if (owns_slot(slot, side) && slot->chip.selected) {
        oracle_apply(side->notes, busy ? CARD_55B : CARD_58, SELECTION, 0);
        oracle_keep(side->notes, CARD_57, SAVE_COMMAND, SELECTION);
        if (cleared & SPI_MODE) {
            save_chip_release(&slot->chip);
        }
    }
}
