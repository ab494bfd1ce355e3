/* Ownership, reset line and empty slot. */
#include "fuzz/devices/nds_card/oracle/slot.h"

/* Whether a transfer that starts on this CPU reaches the card. */
bool ownership_connects(card_slot *slot, const slot_side *side) {
    if (!owns_slot(slot, side)) {
        oracle_apply(side->notes, CARD_11, own(side, WORDS | PROGRESS), 0);
        nand_doubt_command(&slot->card, first_command_byte(side), CARD_11);
        return false;
    }
    if (!slot->inserted || !(side->rom_control & ROM_RESB)) {
        oracle_use_if(side->notes, CARD_14, !slot->inserted); /* for its timing */
        oracle_mark(side->notes, slot->inserted ? CARD_13 : CARD_14, own(side, WORDS), 0);
        return false;
    }
    return true;
}

static void disconnect(card_slot *slot) {
    slot_side *side = &slot->sides[slot->owner];
    if (side->transfer.running) {
        scrambler_cut_short(slot, side);
        oracle_keep(&slot->notes, CARD_11B, own(side, WORDS | PROGRESS), 0);
    }
}

void ownership_change(card_slot *slot, uint32_t cpu) {
    disconnect(slot);
    spi_rely_on_byte(slot);
    if (spi_card_is_selected(slot)) {
        oracle_apply(&slot->notes, CARD_58B, SELECTION | SAVE_COMMAND, 0);
        spi_release_card(slot);
    }
    slot->owner = cpu;
    oracle_cite(&slot->notes, CARD_09);

    const card_session *session = &slot->card.session;
    const bool may_have_left_raw_mode = session->mode != MODE_RAW ||
                                        session->change != CHANGE_NOTHING ||
                                        oracle_doubts(&slot->notes, CARD_MODE);
    if (!(slot->sides[cpu].rom_control & ROM_RESB) && may_have_left_raw_mode) {
        rom_card_restart(&slot->card, MODE_RAW);
        oracle_apply(&slot->notes, CARD_12, CARD_MODE, 0);
    }
}

void ownership_move_card(card_slot *slot, bool inserted) {
    slot->inserted = inserted;
    oracle_apply(&slot->notes, CARD_15, CARD_MODE, 0);
    if (inserted) {
        rom_card_restart(&slot->card, MODE_RAW);
        return;
    }
    disconnect(slot);
    spi_lose_power(slot);
    slot->sides[0].requests |= IF_REMOVED;
    slot->sides[1].requests |= IF_REMOVED;
}
