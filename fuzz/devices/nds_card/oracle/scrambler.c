/* KEY2: the console's end, through which a connected transfer reaches the card. */
#include "fuzz/devices/nds_card/oracle/bytes.h"
#include "fuzz/devices/nds_card/oracle/slot.h"

/* CARD-38c: another device may descramble them only as they are taken. */
static void doubt_waiting_words(const slot_side *side) {
    const uint32_t descrambles = ROM_RUN_KEY2 | ROM_DESCRAMBLE_DATA;
    if (side->transfer.buffered > 0 && (side->transfer.control & descrambles) == descrambles) {
        oracle_keep(side->notes, CARD_38C, own(side, WORDS | EARLIER_WORD), 0);
    }
}

/* CARD-35 */
void scrambler_load_seeds(card_slot *slot, slot_side *side) {
    const uint32_t *seeds = side->seeds;
    slot->key2 = key2_seeded(seeds[0] | (uint64_t)(seeds[2] & 0x7F) << 32,
                             seeds[1] | (uint64_t)(seeds[2] >> 16 & 0x7F) << 32);
    slot->key2_has_rested = false;
    if (slot->has_key2) {
        const rom_transfer *under_way = &slot->sides[slot->owner].transfer;
        oracle_use_if(side->notes, CARD_38C, under_way->running && under_way->connected);
        const bool usual = owns_slot(slot, side) && !side->transfer.running;
        oracle_apply(side->notes, usual ? CARD_35 : CARD_35B, CONSOLE_KEY2, own(side, SEEDS));
        doubt_waiting_words(&slot->sides[slot->owner]);
    }
}

/* CARD-38, CARD-39: whether the console's generator runs, and the transfer captured `bits` too. */
static bool runs_with(const card_slot *slot, const slot_side *side, uint32_t bits) {
    bits |= ROM_RUN_KEY2;
    return slot->has_key2 && (side->transfer.control & bits) == bits;
}

bool scrambler_is_stepping(const card_slot *slot, const slot_side *side) {
    return side->transfer.connected && (runs_with(slot, side, 0) || slot->card.session.scrambling);
}

void scrambler_send_command(card_slot *slot, slot_side *side, uint32_t dummy_clocks) {
    const bool asks = side->transfer.control & (ROM_SCRAMBLE_COMMAND | ROM_DESCRAMBLE_DATA);
    const bool runs = side->transfer.control & ROM_RUN_KEY2;
    if (slot->has_key2 && runs && side->transfer.connected) {
        oracle_cite(side->notes, CARD_36);
        oracle_cite(side->notes, CARD_38);
        oracle_use_if(side->notes, CARD_38B, slot->key2_has_rested);
    } else if (slot->has_key2 && (runs || asks)) {
        oracle_use(side->notes, CARD_38B);
        oracle_mark(side->notes, CARD_38B, CONSOLE_KEY2 | own(side, WORDS), 0);
    } else if (runs && asks) {
        oracle_cite(side->notes, CARD_39);
    }
    slot->key2_has_rested |= !runs;
    if (!side->transfer.connected) {
        oracle_use_if(side->notes, CARD_38B, slot->card.session.scrambling);
        return;
    }

    uint64_t command = 0;
    for (uint32_t i = 0; i < COMMAND_BYTES; i++) {
        command = command << 8 | byte_of(side->command[i / 4], i % 4);
    }
    oracle_cite(side->notes, CARD_04);
    if (runs_with(slot, side, ROM_SCRAMBLE_COMMAND)) {
        command = key2_scramble_command(&slot->key2, command);
        oracle_mark(side->notes, CARD_38, own(side, WORDS), CONSOLE_KEY2);
    }
    rom_card_take_command(&slot->card, (bus_command){
                                           .bits = command,
                                           .dummy_clocks = dummy_clocks,
                                           .bytes = 4 * side->transfer.words,
                                           .writing = side->transfer.writing,
                                           .wording = own(side, WORDS),
                                           .transfer = own(side, THIS_TRANSFER),
                                       });
}

void scrambler_clock(card_slot *slot, const slot_side *side, uint32_t clocks) {
    if (side->transfer.connected && runs_with(slot, side, 0)) {
        key2_skip(&slot->key2, clocks);
    }
    if (side->transfer.connected && slot->card.session.scrambling) {
        key2_skip(&slot->card.session.key2, clocks);
    }
}

card_word scrambler_receive_word(card_slot *slot, const slot_side *side) {
    if (!side->transfer.connected) {
        return (card_word){.value = 0xFFFFFFFF}; /* CARD-38b */
    }
    const oracle_parts words = own(side, WORDS);
    card_word word = rom_card_send_word(&slot->card);
    oracle_mark(side->notes, oracle_rule_behind(side->notes, STREAM), words,
                words | STREAM | CARD_MODE);
    if (runs_with(slot, side, ROM_DESCRAMBLE_DATA)) {
        word.value = key2_scramble_word(&slot->key2, word.value);
        oracle_mark(side->notes, CARD_38, words, words | CONSOLE_KEY2);
    } else if (runs_with(slot, side, 0)) {
        key2_skip(&slot->key2, 4);
    }
    return word;
}

/* The transfer loses the card, which shows what each end has done ahead of time. */
void scrambler_cut_short(card_slot *slot, slot_side *side) {
    if (!side->transfer.connected) {
        return;
    }
    if (scrambler_is_stepping(slot, side)) {
        oracle_use(side->notes, CARD_38B);
        oracle_use(side->notes, CARD_38C);
    }
    side->transfer.connected = false;
    oracle_mark(side->notes, CARD_38C, CARD_KEY2 | (runs_with(slot, side, 0) ? CONSOLE_KEY2 : 0),
                0);
    if (slot->card.session.change != CHANGE_NOTHING) {
        oracle_use(side->notes, CARD_43B);
        oracle_mark(side->notes, CARD_43B, CARD_MODE, CARD_MODE);
    }
    if (slot->card.session.mode == MODE_MAIN) {
        const uint8_t opcode = slot->card.session.nand.opcode;
        nand_doubt_command(&slot->card, opcode, side->transfer.writing ? CARD_77B : CARD_43B);
    }
}
