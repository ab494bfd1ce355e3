/* Services to the host, and the clock that `dma` can move. */
#include "fuzz/devices/nds_card/oracle/slot.h"

static void count_down(uint32_t *countdown, ferry_time cycles) {
    *countdown -= (uint32_t)(cycles < *countdown ? cycles : *countdown);
}

/* The two CPUs can be taken in turn, since only one of them reaches the card. */
void services_move_clock(card_slot *slot, ferry_time cycles) {
    for (uint32_t cpu = 0; cpu < CPU_COUNT; cpu++) {
        slot_side *side = &slot->sides[cpu];
        transfer_pass_time(slot, side, cycles);
        count_down(&side->spi_countdown, cycles);
        count_down(&side->spi_doubt_countdown, cycles);
    }
    count_down(&slot->save.busy_countdown, cycles);
    slot->clock += cycles;
}

/* A doubt on any bit of a word is one on the whole sum. */
static void doubt_sum(oracle_notes *notes, const card_word *word) {
    for (uint32_t i = 0; i < 4; i++) {
        if (word->sent[i].doubted_bits != 0) {
            oracle_mark(notes, word->sent[i].doubt, DMA_SUM, DMA_SUM);
        }
    }
}

void services_dma(card_slot *slot, slot_side *side, uint32_t count) {
    oracle_notes *notes = &slot->notes;
    const rom_transfer *transfer = &side->transfer;
    const ferry_time began = slot->clock;
    oracle_parts last_word = 0;
    slot->dma_words = slot->dma_sum = 0;
    oracle_mark(notes, CARD_23, DMA_SUM, 0);
    while (slot->dma_words < count && transfer->running && !transfer->writing &&
           transfer->words > 0) {
        if (transfer->buffered == 0) {
            oracle_use_if(notes, CARD_21, transfer_has_disputed_gap(transfer));
            services_move_clock(slot, transfer->countdown);
        }
        last_word = transfer_oldest_word(side);
        doubt_sum(notes, &transfer->buffer[0]);
        slot->dma_sum = slot->dma_sum * 33 + transfer_read_port(side, UINT32_MAX);
        slot->dma_words++;
    }
    slot->dma_cycles = (uint32_t)(slot->clock - began);

    if (slot->dma_words == 0) {
        oracle_use_if(notes, CARD_67, transfer->running);
        oracle_mark(notes, CARD_67, DMA_SUM, 0);
    } else { /* a wrong sum means wrong words */
        oracle_cite(notes, CARD_67);
        oracle_mark(notes, oracle_rule_behind(notes, last_word), DMA_SUM,
                    last_word | own(side, THIS_TRANSFER) | DMA_SUM);
    }
}

/* CARD-68 */
void services_flush(card_slot *slot) {
    spi_rely_on_byte(slot);
    save_chip_note_flush(&slot->chip);
    slot->flushed = slot->save.changed;
    slot->save.changed = (save_span){0, 0};
    oracle_mark(&slot->notes, CARD_68, FLUSHED, WHOLE_SAVE);
}
