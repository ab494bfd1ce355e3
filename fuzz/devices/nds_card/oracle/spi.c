/* SPI: AUXSPIDATA, and what AUXSPICNT does to it. */
#include "fuzz/devices/nds_card/oracle/slot.h"

static bool is_enabled(const slot_side *side) {
    return (side->spi_control & SPI_SLOT_ENABLE) && (side->spi_control & SPI_MODE);
}

static bool is_ready(const slot_side *side) {
    return is_enabled(side) && side->spi_countdown == 0;
}

static uint32_t cycles_for_byte(uint32_t control) {
    return 64U << (control & SPI_RATE);
}

/* The card's end of the bus */

bool spi_card_is_selected(const card_slot *slot) {
    return slot->chip.selected || slot->infrared.selected;
}

/* CARD-55b: another device's card may take a byte only as busy ends. */
void spi_rely_on_byte(card_slot *slot) {
    oracle_use_if(&slot->notes, CARD_55B, slot->sides[slot->owner].spi_countdown != 0);
}

void spi_release_card(card_slot *slot) {
    if (slot->chip.selected) {
        save_chip_release(&slot->chip);
    }
    infrared_release(&slot->infrared);
}

void spi_lose_power(card_slot *slot) {
    spi_rely_on_byte(slot);
    save_chip_lose_power(&slot->chip);
    infrared_lose_power(&slot->infrared);
}

static void exchange_with_card(card_slot *slot, slot_side *side, uint8_t byte) {
    oracle_notes *notes = side->notes;
    if (slot->card.kind.infrared && !infrared_passes_on(&slot->infrared)) {
        if (!slot->infrared.selected && is_spi_chip(slot->chip.type)) {
            save_chip_miss_command(&slot->chip, byte);
        }
        side->reply = infrared_exchange(&slot->infrared, byte, own(side, REPLY));
    } else if (is_spi_chip(slot->chip.type)) {
        side->reply = save_chip_exchange(&slot->chip, byte, own(side, REPLY));
        oracle_apply(notes, CARD_57, own(side, EXCHANGE), SAVE_COMMAND);
        if (slot->card.kind.infrared) {
            save_chip_note_passed_reply(&slot->chip, own(side, REPLY));
        }
    } else {
        oracle_mark(notes, CARD_14, own(side, REPLY), 0);
    }
    inherit_doubts(notes, own(side, EXCHANGE), WHOLE_SAVE);
    if (!(side->spi_control & SPI_HOLD) && spi_card_is_selected(slot)) {
        spi_release_card(slot);
        oracle_apply(notes, CARD_57, SELECTION, 0);
    }
}

/* The console's end */

/* CARD-55c: another device may be busy until a whole byte could have gone at this rate. */
static void doubt_timer(slot_side *side) {
    if (side->spi_doubt_countdown < cycles_for_byte(side->spi_control)) {
        side->spi_doubt_countdown = cycles_for_byte(side->spi_control);
    }
    oracle_keep(side->notes, CARD_55C, own(side, SPI_TIMER | EXCHANGE), 0);
}

static void send_byte(card_slot *slot, slot_side *side, uint8_t byte) {
    oracle_notes *notes = side->notes;
    side->spi_countdown = cycles_for_byte(side->spi_control);
    side->reply = 0xFF;
    oracle_mark(notes, CARD_55, own(side, SPI_TIMER | EXCHANGE), WIDTH);
    if (!owns_slot(slot, side)) {
        oracle_apply(notes, CARD_11, own(side, SPI_TIMER | REPLY), 0);
    } else if (!slot->inserted) {
        oracle_mark(notes, CARD_14, own(side, REPLY), 0);
    } else {
        exchange_with_card(slot, side, byte);
    }
}

void spi_write_data(card_slot *slot, slot_side *side, uint8_t byte) {
    if (is_ready(side)) {
        send_byte(slot, side, byte);
    } else {
        const oracle_parts chip = owns_slot(slot, side) ? SELECTION | SAVE_COMMAND : 0;
        oracle_keep(side->notes, CARD_56, own(side, SPI_TIMER | EXCHANGE) | chip, 0);
    }
    if (side->spi_doubt_countdown != 0 && is_enabled(side)) { /* only one device may have sent it */
        doubt_timer(side);
        const bool listens = is_spi_chip(slot->chip.type) || slot->card.kind.infrared;
        if (owns_slot(slot, side) && slot->inserted && listens) {
            oracle_keep(side->notes, CARD_55C, WHOLE_SAVE, 0);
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
    const uint32_t old_cycles = cycles_for_byte(side->spi_control);
    side->spi_control = stored;
    oracle_cite(side->notes, CARD_02);
    oracle_use_if(side->notes, CARD_55B,
                  busy && (changed & (SPI_MODE | SPI_SLOT_ENABLE | SPI_HOLD)));
    if (busy && (changed & (SPI_MODE | SPI_SLOT_ENABLE))) {
        oracle_mark(side->notes, CARD_55B, own(side, SPI_TIMER), 0);
        oracle_mark(side->notes, CARD_55B, own(side, EXCHANGE), own(side, EXCHANGE));
    }
    if (busy && (changed & SPI_RATE)) {
        if (side->spi_doubt_countdown < side->spi_countdown) {
            side->spi_doubt_countdown = side->spi_countdown;
        }
        side->spi_countdown =
            (side->spi_countdown * cycles_for_byte(stored) + old_cycles - 1) / old_cycles;
        doubt_timer(side);
    }
    if (!(cleared & (SPI_MODE | SPI_SLOT_ENABLE))) {
        return;
    }
    oracle_mark(side->notes, CARD_56B, own(side, EXCHANGE), own(side, EXCHANGE));
    if (owns_slot(slot, side) && spi_card_is_selected(slot)) {
        oracle_apply(side->notes, busy ? CARD_55B : CARD_58, SELECTION, 0);
        oracle_keep(side->notes, CARD_57, SAVE_COMMAND, SELECTION);
        if (cleared & SPI_MODE) {
            spi_release_card(slot);
        }
    }
}
