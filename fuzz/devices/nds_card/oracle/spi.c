/* The controller's SPI port. */
#include "fuzz/devices/nds_card/oracle/slot.h"

static bool is_ready(const slot_side *side) {
    const uint32_t control = side->spi_control.value;
    return (control & SPI_SLOT_ENABLE) && (control & SPI_MODE) && side->spi_countdown.value == 0;
}

static void keep_reply(slot_side *side, uint32_t rule) {
    for (uint32_t bit = 0; bit < 8; bit++) {
        card_keep(&side->reply.why[bit], rule);
    }
}

void spi_write_control(card_slot *slot, slot_side *side, uint32_t stored) {
    const uint32_t changed = side->spi_control.value ^ stored;
    const uint32_t cleared = changed & ~stored;
    const bool busy = side->spi_countdown.value != 0;
    side->spi_control.value = stored;
    oracle_cite(&slot->notes, CARD_02);

    if (busy && (changed & (SPI_RATE | SPI_MODE | SPI_SLOT_ENABLE))) {
        side->spi_countdown.why = CARD_55B;
    }
    if (cleared & (SPI_MODE | SPI_SLOT_ENABLE)) {
        keep_reply(side, CARD_56B);
    }
    if (!owns_slot(slot, side) || !slot->chip.selected) {
        return;
    }
    const uint32_t rule = busy ? CARD_55B : CARD_58;
    if (cleared & SPI_MODE) {
        oracle_cite(&slot->notes, rule);
        save_chip_release(&slot->chip, rule);
    } else if (cleared & SPI_SLOT_ENABLE) {
        oracle_cite(&slot->notes, rule);
        card_keep(&slot->chip.framing_why, rule);
    }
}

/* CARD-56 */
static void drop_byte(card_slot *slot, slot_side *side) {
    oracle_cite(&slot->notes, CARD_56);
    card_keep(&side->spi_countdown.why, CARD_56);
    keep_reply(side, CARD_56);
    if (owns_slot(slot, side)) {
        card_keep(&slot->chip.framing_why, CARD_56);
    }
}

void spi_write_data(card_slot *slot, slot_side *side, uint8_t byte) {
    if (!is_ready(side)) {
        drop_byte(slot, side);
        return;
    }
    const uint32_t control = side->spi_control.value;
    side->spi_countdown = (explained){64U << (control & SPI_RATE), CARD_55};
    if (!owns_slot(slot, side)) {
        oracle_cite(&slot->notes, CARD_11);
        side->spi_countdown.why = CARD_11;
        side->reply = spi_reply_of(0xFF, CARD_11);
    } else if (!slot->inserted || slot->chip.type->size == 0) {
        side->reply = spi_reply_of(0xFF, CARD_14);
    } else {
        oracle_cite(&slot->notes, CARD_57);
        side->reply = save_chip_exchange(&slot->chip, byte);
        oracle_use(&slot->notes, slot->chip.command.rule);
        if (!(control & SPI_HOLD)) {
            save_chip_release(&slot->chip, CARD_57);
        }
    }
}

spi_reply spi_read_data(const slot_side *side) {
    if (!is_ready(side)) {
        return spi_reply_of(0, CARD_56B);
    }
    spi_reply reply = side->reply;
    for (uint32_t bit = 0; bit < 8; bit++) {
        reply.why[bit] = card_given(reply.why[bit], side->spi_countdown.why);
    }
    return reply;
}

void spi_pass_time(slot_side *side, ferry_time cycles) {
    uint32_t *left = &side->spi_countdown.value;
    if (cycles < *left) {
        *left -= (uint32_t)cycles;
    } else if (*left != 0) {
        *left = 0;
        withhold_request(&side->done_irq, CARD_26);
    }
}
