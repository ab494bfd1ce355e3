/* One CPU's ROM transfer, and the console's end of KEY2. */
#include "fuzz/devices/nds_card/oracle/bytes.h"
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

/* Blame */

/* From here on, another device may be at a different point of the transfer and still be right. */
static void cast_doubt(card_slot *slot, slot_side *side, uint32_t rule) {
    oracle_cite(&slot->notes, rule);
    side->transfer.doubt = side->next_doubt = rule;
    withhold_request(&side->done_irq, rule);
}

/* CARD-33: a port access in the wrong direction. */
static void note_wrong_direction(card_slot *slot, slot_side *side) {
    oracle_cite(&slot->notes, CARD_33);
    card_keep(&side->transfer.drq_why, CARD_33);
    card_keep(&side->transfer.busy_why, CARD_33);
    withhold_request(&side->done_irq, CARD_33);
}

uint32_t transfer_busy_why(const rom_transfer *transfer) {
    return card_given(transfer->busy_why, transfer->doubt);
}

/* Why the word that a read transfer waits for has not come yet. */
static uint32_t waiting_why(const rom_transfer *transfer) {
    const uint32_t gaps = gap_before_next_word(transfer) + (transfer->moved ? 0 : gap1(transfer));
    if (transfer->words == 1 && transfer->countdown <= cycles_for(transfer, gap2(transfer))) {
        return CARD_21;
    }
    /* But for the gaps, it would be here. */
    return transfer->countdown <= cycles_for(transfer, gaps) ? CARD_18 : transfer->pace_why;
}

explained transfer_drq(const rom_transfer *transfer) {
    explained drq = {transfer->buffered > 0, transfer->drq_why};
    if (transfer->running && transfer->writing) {
        drq.value = !transfer->word_queued && (has_words_to_move(transfer) || transfer->words == 0);
    } else if (transfer->running && !drq.value && has_words_to_move(transfer)) {
        drq.why = card_rarer(waiting_why(transfer), drq.why);
    }
    drq.why = card_given(drq.why, transfer->doubt);
    return drq;
}

/* KEY2 */

/* Whether the console's generator steps for this transfer, and has `bits` of ROMCTRL as well. */
static bool runs_key2(const card_slot *slot, const rom_transfer *transfer, uint32_t bits) {
    bits |= ROM_RUN_KEY2;
    return slot->has_key2 && (transfer->control & bits) == bits;
}

static void note_key2_settings(card_slot *slot, rom_transfer *transfer) {
    const bool asks = transfer->control & (ROM_SCRAMBLE_COMMAND | ROM_DESCRAMBLE_DATA);
    const bool runs = transfer->control & ROM_RUN_KEY2;
    if (!slot->has_key2) {
        if (asks && runs) {
            oracle_cite(&slot->notes, CARD_39);
        }
    } else if (runs ? !transfer->connected.value : asks) {
        slot->key2_why = transfer->key2_why = CARD_38B;
    } else if (runs) {
        oracle_cite(&slot->notes, CARD_36);
        oracle_cite(&slot->notes, CARD_38);
    }
}

static void note_cut_short(card_slot *slot, const rom_transfer *transfer) {
    if (transfer->connected.value) {
        rom_card_note_cut_short(&slot->card);
        if (runs_key2(slot, transfer, 0)) {
            slot->key2_why = CARD_38C;
        }
    }
}

/* CARD-35 */
void transfer_load_seeds(card_slot *slot, slot_side *side) {
    const uint8_t *seeds = side->seeds;
    slot->key2 = key2_seeded(little_endian(seeds, 4) | (uint64_t)(seeds[8] & 0x7F) << 32,
                             little_endian(seeds + 4, 4) | (uint64_t)(seeds[10] & 0x7F) << 32);
    if (slot->has_key2) {
        const bool usual = owns_slot(slot, side) && !side->transfer.running;
        oracle_cite(&slot->notes, usual ? CARD_35 : CARD_35B);
        slot->key2_why = usual ? side->seeds_why : CARD_35B;
    }
}

/* The wire. Only a connected transfer touches the card or the generators (CARD-38b). */

static void clock_both_ends(card_slot *slot, const rom_transfer *transfer, uint32_t clocks) {
    if (transfer->connected.value) {
        rom_card_clock(&slot->card, clocks);
        if (runs_key2(slot, transfer, 0)) {
            key2_skip(&slot->key2, clocks);
        }
    }
}

static uint32_t clocks_in_gap(const rom_transfer *transfer, uint32_t gap) {
    return transfer->control & ROM_CLOCK_GAPS ? gap : 0;
}

static void send_command(card_slot *slot, slot_side *side) {
    rom_transfer *transfer = &side->transfer;
    uint8_t wire[COMMAND_BYTES];
    for (uint32_t i = 0; i < COMMAND_BYTES; i++) {
        wire[i] = side->command[i];
        if (runs_key2(slot, transfer, ROM_SCRAMBLE_COMMAND)) {
            wire[i] ^= key2_next(&slot->key2);
            transfer->key2_why = card_given(transfer->key2_why, slot->key2_why);
        }
    }
    oracle_cite(&slot->notes, CARD_04);
    rom_card_take_command(&slot->card, wire,
                          clocks_in_gap(transfer, gap1(transfer) + gap2(transfer)));
}

static explained receive_byte(card_slot *slot, const rom_transfer *transfer) {
    if (!transfer->connected.value) {
        return (explained){0xFF, transfer->connected.why};
    }
    explained byte = rom_card_send_byte(&slot->card);
    if (runs_key2(slot, transfer, ROM_DESCRAMBLE_DATA)) {
        /* Against a scrambling card the question is whether the two are in step. */
        const uint32_t rule = slot->card.session.scrambling ? CARD_38 : CARD_36;
        const uint8_t key = key2_next(&slot->key2);
        byte.value ^= key;
        byte.why = card_given(key != 0 ? card_rarer(rule, byte.why) : byte.why, slot->key2_why);
    } else if (runs_key2(slot, transfer, 0)) {
        key2_skip(&slot->key2, 1);
    }
    byte.why = card_given(byte.why, transfer->key2_why);
    return byte;
}

/* A word is across. The steps for the gap that follows it are taken now (CARD-38c). */
static void count_word(card_slot *slot, rom_transfer *transfer) {
    transfer->moved++;
    clock_both_ends(slot, transfer, clocks_in_gap(transfer, gap_before_next_word(transfer)));
}

/* Starting and ending */

static explained connection_for(const card_slot *slot, const slot_side *side) {
    if (!owns_slot(slot, side)) {
        return (explained){false, CARD_11};
    }
    if (!slot->inserted) {
        return (explained){false, CARD_14};
    }
    return (explained){(side->rom_control.value & ROM_RESB) != 0, CARD_13};
}

static void explain_start(card_slot *slot, slot_side *side) {
    rom_transfer *transfer = &side->transfer;
    oracle_cite(&slot->notes, CARD_03);
    oracle_cite(&slot->notes, CARD_16);
    transfer->pace_why = CARD_19;
    transfer->key2_why = CARD_38;
    transfer->drq_why = transfer->writing ? CARD_31 : transfer->words ? CARD_19 : CARD_20;
    transfer->busy_why = transfer->words == 0 ? CARD_20 : transfer->writing ? CARD_32 : CARD_16;
    transfer->doubt = side->next_doubt;
    side->next_doubt = CARD_16;

    if (transfer->writing && transfer->words == 1 && gap2(transfer) != 0) {
        transfer->doubt = CARD_21;
    }
    if ((transfer->control & ROM_WRITE) && !transfer->writing) {
        transfer->doubt = CARD_33B;
    }
    if (!owns_slot(slot, side)) {
        cast_doubt(slot, side, CARD_11);
    }
    note_key2_settings(slot, transfer);
    withhold_request(&side->done_irq, transfer_busy_why(transfer));
}

void transfer_start(card_slot *slot, slot_side *side) {
    if ((side->spi_control.value & (SPI_SLOT_ENABLE | SPI_MODE)) != SPI_SLOT_ENABLE) {
        cast_doubt(slot, side, CARD_17);
        return;
    }
    const uint32_t control = side->rom_control.value;
    rom_transfer *transfer = &side->transfer;
    *transfer = (rom_transfer){
        .running = true,
        .writing = (control & ROM_WRITE) && !slot->ignores_wr,
        .connected = connection_for(slot, side),
        .control = control,
        .words = words_in(control),
    };
    explain_start(slot, side);

    const uint32_t gaps = gap1(transfer) + gap_before_next_word(transfer);
    const bool awaits_word = !transfer->writing && has_words_to_move(transfer);
    if (transfer->connected.value) {
        send_command(slot, side);
    }
    clock_both_ends(slot, transfer, clocks_in_gap(transfer, gaps));
    transfer->countdown =
        cycles_for(transfer, COMMAND_CLOCKS + gaps + (awaits_word ? WORD_CLOCKS : 0));
}

static void stop(slot_side *side) {
    side->rom_control.value &= ~ROM_BUSY;
    side->transfer.running = false;
    side->transfer.countdown = 0;
    side->transfer.buffered = 0;
}

/* CARD-26. `rule` says that the transfer ends now. */
static void finish(slot_side *side, uint32_t rule) {
    rom_transfer *transfer = &side->transfer;
    const bool skipped_gap2 = transfer->words == 0 && gap2(transfer) != 0;
    const uint32_t why =
        card_given(transfer->writing || skipped_gap2 ? rule : CARD_26, transfer->doubt);
    stop(side);
    transfer->busy_why = rule;
    if (side->spi_control.value & SPI_TRANSFER_IRQ) {
        raise_request(&side->done_irq, why);
    } else {
        withhold_request(&side->done_irq, card_given(CARD_26, transfer->doubt));
    }
}

/* CARD-20, CARD-31b */
static void finish_without_data(slot_side *side) {
    if (side->transfer.writing) {
        side->transfer.drq_why = side->next_doubt = CARD_31B;
    }
    finish(side, CARD_20);
}

void transfer_abandon(card_slot *slot, slot_side *side) {
    if (side->transfer.running) {
        cast_doubt(slot, side, CARD_30B);
        note_cut_short(slot, &side->transfer);
        stop(side);
    }
}

void transfer_carry_on(card_slot *slot, slot_side *side) {
    cast_doubt(slot, side, side->transfer.running ? CARD_30 : CARD_17);
}

void transfer_disconnect(card_slot *slot, slot_side *side) {
    if (side->transfer.running) {
        cast_doubt(slot, side, CARD_11B);
        note_cut_short(slot, &side->transfer);
        side->transfer.connected = (explained){false, CARD_11B};
    }
}

/* Reading */

static void await_next_word(rom_transfer *transfer) {
    if (has_words_to_move(transfer)) {
        transfer->countdown = cycles_for(transfer, gap_before_next_word(transfer) + WORD_CLOCKS);
    }
}

static void receive_word(card_slot *slot, slot_side *side, ferry_time now) {
    rom_transfer *transfer = &side->transfer;
    bus_word *word = &transfer->buffer[transfer->buffered];
    for (uint32_t i = 0; i < 4; i++) {
        word->bytes[i] = receive_byte(slot, transfer);
    }
    word->was_second = transfer->buffered > 0;
    if (!word->was_second) {
        transfer->word_came_at = now;
    }
    transfer->buffered++;
    count_word(slot, transfer);
    if (transfer->buffered < BUFFER_WORDS) {
        await_next_word(transfer);
    }

    transfer->drq_why = word->was_second ? CARD_23 : transfer->pace_why;
    if (!has_words_to_move(transfer)) {
        transfer->busy_why = CARD_25;
        withhold_request(&side->done_irq, transfer_busy_why(transfer));
    }
}

static void take_word(card_slot *slot, slot_side *side) {
    rom_transfer *transfer = &side->transfer;
    const bool was_halted = transfer->buffered == BUFFER_WORDS;
    oracle_cite(&slot->notes, CARD_23);
    side->remembered = (explained){value_of_word(transfer->buffer[0]), CARD_29};
    transfer->buffer[0] = transfer->buffer[1];
    transfer->buffered--;

    transfer->drq_why = was_halted ? CARD_24 : CARD_23;
    if (was_halted || slot->clock != transfer->word_came_at) {
        transfer->pace_why = CARD_22; /* a late reader shows how deep the buffer is */
    }
    transfer->word_came_at = slot->clock;

    if (was_halted) {
        await_next_word(transfer);
    } else if (!has_words_to_move(transfer)) {
        finish(side, CARD_25);
    }
}

static bus_word remembered_word(card_slot *slot, slot_side *side) {
    explained word = side->remembered;
    if (!side->transfer.running) {
        oracle_cite(&slot->notes, CARD_29);
        withhold_request(&side->done_irq, CARD_29);
    } else if (side->transfer.writing) {
        note_wrong_direction(slot, side);
    } else {
        cast_doubt(slot, side, CARD_29);
    }
    return (bus_word){.bytes = {{byte_of(word.value, 0), word.why},
                                {byte_of(word.value, 1), word.why},
                                {byte_of(word.value, 2), word.why},
                                {byte_of(word.value, 3), word.why}}};
}

bus_word transfer_read_port(card_slot *slot, slot_side *side, uint32_t lanes) {
    rom_transfer *transfer = &side->transfer;
    if (lanes != UINT32_MAX) {
        oracle_use(&slot->notes, CARD_08);
    }
    if (transfer->buffered == 0) {
        return remembered_word(slot, side);
    }
    if (lanes != UINT32_MAX) {
        cast_doubt(slot, side, CARD_08);
    }
    bus_word word = transfer->buffer[0];
    /* With room for one word only, the bus would still be fetching this one. */
    const bool needs_second_place =
        word.was_second && slot->clock - transfer->word_came_at < cycles_for(transfer, WORD_CLOCKS);
    for (uint32_t i = 0; i < 4; i++) {
        uint32_t *why = &word.bytes[i].why;
        *why = card_given(needs_second_place ? card_rarer(CARD_22, *why) : *why, transfer->doubt);
    }
    if (lanes & LAST_LANE) {
        take_word(slot, side);
    }
    return word;
}

/* Writing */

/* CARD-32. The bus is free. */
static void send_queued_word(card_slot *slot, slot_side *side) {
    rom_transfer *transfer = &side->transfer;
    transfer->word_queued = false;
    side->remembered = (explained){side->outgoing, CARD_33C};
    clock_both_ends(slot, transfer, WORD_CLOCKS);
    count_word(slot, transfer);
    transfer->countdown = cycles_for(transfer, WORD_CLOCKS + gap_before_next_word(transfer));
}

void transfer_write_port(card_slot *slot, slot_side *side, uint32_t lanes, uint32_t value) {
    rom_transfer *transfer = &side->transfer;
    if (!transfer->running || !transfer->writing) {
        note_wrong_direction(slot, side);
        return;
    }
    if (!transfer_drq(transfer).value) {
        cast_doubt(slot, side, CARD_31C);
        return;
    }
    if (lanes != UINT32_MAX) {
        cast_doubt(slot, side, CARD_08);
    } else if (transfer->words == 0) {
        cast_doubt(slot, side, CARD_31B);
    }
    side->outgoing = (side->outgoing & ~lanes) | value;
    if (lanes & LAST_LANE) {
        transfer->word_queued = true;
        transfer->drq_why = CARD_31;
        if (transfer->countdown == 0) {
            send_queued_word(slot, side);
        }
    }
}

/* Time */

static void end_countdown(card_slot *slot, slot_side *side, ferry_time now) {
    const rom_transfer *transfer = &side->transfer;
    if (transfer->words == 0) {
        finish_without_data(side);
    } else if (!transfer->writing) {
        receive_word(slot, side, now);
    } else if (!has_words_to_move(transfer)) {
        finish(side, CARD_32);
    } else if (transfer->word_queued) {
        send_queued_word(slot, side);
    }
}

void transfer_pass_time(card_slot *slot, slot_side *side, ferry_time cycles) {
    rom_transfer *transfer = &side->transfer;
    if (transfer->word_queued) {
        transfer->drq_why = CARD_32; /* DRQ now hangs on when the bus is free */
    }
    ferry_time passed = 0;
    while (transfer->countdown != 0 && transfer->countdown <= cycles - passed) {
        passed += transfer->countdown;
        transfer->countdown = 0;
        end_countdown(slot, side, slot->clock + passed);
    }
    if (transfer->countdown != 0) {
        transfer->countdown -= (uint32_t)(cycles - passed);
    }
}
