/* ROM transfers: their timing, the two-word buffer, and the console's end of KEY2. Taking one word
 * is inline, in the header. */
#include "plugin/nds_card/bytes.h"
#include "plugin/nds_card/cipher.h"
#include "plugin/nds_card/controller.h"
#include "plugin/nds_card/rom.h"

#define CARD_COMMAND_CLOCKS 8U

/* CARD-38b, CARD-39 */
static bool card_runs_key2(const ferry_nds_card *card, uint32_t control) {
    return card->key2 && (control & FERRY_NDS_CARD_ROMCTRL_KEY2_ENABLE);
}

/* CARD-38 */
static void card_clock_gap(ferry_nds_card *card, uint32_t control, uint32_t clocks) {
    if (card->key2 && (control & FERRY_NDS_CARD_ROMCTRL_CLOCK_GAPS)) {
        card->cartridge->gap(card->context, clocks);
        if (card_runs_key2(card, control)) {
            ferry_card_key2_run(&card->controller.key2, clocks);
        }
    }
}

/* Takes the steps of a word that has `later` more behind it, and returns its key (CARD-38c). */
static uint32_t card_clock_word(ferry_nds_card *card, uint32_t control, uint32_t later) {
    uint32_t key = card_runs_key2(card, control) ? card_key2_word(&card->controller.key2) : 0;
    if (later != 0 && later % FERRY_NDS_CARD_PRIVATE_BLOCK_WORDS == 0) {
        card_clock_gap(card, control, card_gap2_clocks(control));
    }
    return key;
}

static void card_send_command(ferry_nds_card *card, uint32_t control, uint64_t command) {
    uint8_t bytes[8];
    if (card_runs_key2(card, control) && (control & FERRY_NDS_CARD_ROMCTRL_KEY2_COMMAND)) {
        command ^= ferry_card_key2_run(&card->controller.key2, sizeof bytes);
    }
    card_put64(bytes, command); /* CARD-04 */
    card->cartridge->start(card->context, bytes);
}

/* CARD-33b */
static bool card_ignores_wr(const ferry_nds_card *card, const struct ferry_nds_card_side *side) {
    return card->ignore_wr ||
           (card->ignore_wr_on_rom_reads && (uint8_t)side->command == CARD_MAIN_READ);
}

void ferry_card_transfer_start(ferry_nds_card *card, struct ferry_nds_card_side *side) {
    struct ferry_nds_card_transfer *transfer = &side->transfer;
    uint32_t control =
        side->romctrl & ~(card_ignores_wr(card, side) ? FERRY_NDS_CARD_ROMCTRL_WRITE : 0);
    uint32_t words = card_length_words(control);
    uint32_t gap = (control & FERRY_NDS_CARD_ROMCTRL_GAP1) +
                   (words ? card_gap2_clocks(control) : 0); /* CARD-18, CARD-20 */
    ferry_time data_starts =
        card->controller.now + card_clock_cycles(control) * (CARD_COMMAND_CLOCKS + gap);
    card_capture(transfer, control);
    transfer->left = words;
    if (control & FERRY_NDS_CARD_ROMCTRL_WRITE) {
        side->romctrl |= FERRY_NDS_CARD_ROMCTRL_DRQ; /* CARD-31 */
        transfer->second = data_starts;
    } else if (words) {
        transfer->ready = data_starts + transfer->word_cycles; /* CARD-19 */
        transfer->second = transfer->ready + transfer->word_cycles;
    }
    if (!words) {
        transfer->due = data_starts;
        card_schedule(&card->controller);
    }
    if (card_reaches(card, side) && (control & FERRY_NDS_CARD_ROMCTRL_RELEASE_RESET)) {
        transfer->connected = true;
        card_send_command(card, control, side->command);
        card_clock_gap(card, control, gap);
    }
}

static void card_transfer_end(ferry_nds_card *card, struct ferry_nds_card_side *side) {
    if (side->transfer.connected) {
        card->cartridge->finish(card->context);
    }
    side->romctrl &= ~(FERRY_NDS_CARD_ROMCTRL_BUSY | FERRY_NDS_CARD_ROMCTRL_DRQ);
    side->transfer = card_idle_transfer();
}

void ferry_nds_card_private_complete(ferry_nds_card *card, struct ferry_nds_card_side *side) {
    card_transfer_end(card, side);
    if (side->auxspicnt & FERRY_NDS_CARD_AUXSPICNT_IRQ_ENABLE) {
        side->irq |= FERRY_NDS_CARD_IRQ_DONE; /* CARD-26 */
    }
}

/* CARD-30b */
void ferry_card_transfer_abandon(ferry_nds_card *card, struct ferry_nds_card_side *side) {
    ferry_card_transfer_settle(card, &side->transfer);
    card_transfer_end(card, side);
    card_schedule(&card->controller);
}

/* The first word that is neither taken nor buffered. */
static uint32_t card_fetch(ferry_nds_card *card, const struct ferry_nds_card_transfer *transfer) {
    if (!transfer->connected) {
        return UINT32_MAX; /* CARD-11, CARD-13, CARD-14 */
    }
    uint32_t word = card->cartridge->receive(card->context);
    uint32_t key =
        card_clock_word(card, transfer->control, transfer->left - transfer->buffered - 1);
    return transfer->control & FERRY_NDS_CARD_ROMCTRL_KEY2_DATA ? word ^ key : word;
}

void ferry_card_transfer_settle(ferry_nds_card *card, struct ferry_nds_card_transfer *transfer) {
    if (card->controller.now < transfer->ready) {
        return;
    }
    uint32_t arrived = card->controller.now >= transfer->second && transfer->left > 1 ? 2 : 1;
    for (; transfer->buffered < arrived; transfer->buffered++) {
        transfer->buffer[transfer->buffered] = card_fetch(card, transfer);
    }
}

uint32_t ferry_nds_card_private_next_word(ferry_nds_card *card,
                                          struct ferry_nds_card_transfer *transfer) {
    if (!transfer->buffered) {
        return card_fetch(card, transfer);
    }
    uint32_t word = transfer->buffer[0];
    transfer->buffer[0] = transfer->buffer[1];
    transfer->buffered--;
    return word;
}

/* When a prompt reader takes the word `ahead` places after the oldest, for `ahead` of 1 or more.
 * From its second word on, such a reader never halts the bus. */
static ferry_time card_prompt_time(const struct ferry_nds_card_transfer *transfer, ferry_time now,
                                   uint32_t ahead) {
    const uint32_t block = FERRY_NDS_CARD_PRIVATE_BLOCK_WORDS;
    uint32_t gaps =
        (transfer->left + block - 2) / block - (transfer->left + block - 1 - ahead) / block;
    return card_later(now, transfer->second) + (ahead - 1) * transfer->word_cycles +
           gaps * transfer->gap2_cycles;
}

static uint32_t card_words_to_take(const struct ferry_nds_card_transfer *transfer, uint32_t count) {
    return count < transfer->left ? count : transfer->left;
}

/* The clock stops short of 2^63. */
static ferry_time card_if_ever(ferry_time time) {
    return time <= INT64_MAX ? time : FERRY_NEVER;
}

ferry_time ferry_nds_card_words_ready(const ferry_nds_card *card, ferry_nds_cpu cpu,
                                      uint32_t count) {
    const struct ferry_nds_card_transfer *transfer = &card->controller.sides[cpu & 1].transfer;
    ferry_time now = card->controller.now;
    if (count == 0 || transfer->ready == FERRY_NEVER) {
        return FERRY_NEVER;
    }
    count = card_words_to_take(transfer, count);
    return card_if_ever(count == 1 ? card_later(now, transfer->ready)
                                   : card_prompt_time(transfer, now, count - 1));
}

static void card_take_words(ferry_nds_card *card, struct ferry_nds_card_transfer *transfer,
                            uint8_t *bytes, uint32_t count) {
    for (; count > 0; count--, transfer->left--, bytes += 4) {
        if (ferry_nds_card_private_is_direct(card, transfer) && card->cartridge->receive_many) {
            transfer->left -= count;
            card->cartridge->receive_many(card->context, bytes, count);
            return;
        }
        card_put32(bytes, ferry_nds_card_private_next_word(card, transfer));
    }
}

/* CARD-67 */
uint32_t ferry_nds_card_read_words(ferry_nds_card *card, ferry_time now, ferry_nds_cpu cpu,
                                   uint8_t *bytes, uint32_t count) {
    struct ferry_nds_card_side *side = &card->controller.sides[cpu & 1];
    struct ferry_nds_card_transfer *transfer = &side->transfer;
    now = ferry_nds_card_private_catch_up(card, now);
    ferry_time last = ferry_nds_card_words_ready(card, cpu, count);
    if (last == FERRY_NEVER) {
        return 0;
    }
    ferry_nds_card_private_catch_up(card, last);
    count = card_words_to_take(transfer, count);
    transfer->ready = card_prompt_time(transfer, now, count);
    transfer->second = transfer->ready + transfer->word_cycles +
                       ferry_nds_card_private_gap(transfer, transfer->left - count - 1);
    card_take_words(card, transfer, bytes, count);
    side->remembered = card_get32(bytes + 4 * (count - 1));
    if (transfer->left == 0) {
        ferry_nds_card_private_complete(card, side);
    }
    return count;
}

/* CARD-31, CARD-32 */
static void card_send_word(ferry_nds_card *card, struct ferry_nds_card_side *side) {
    struct ferry_nds_card_transfer *transfer = &side->transfer;
    transfer->left--;
    side->remembered = side->outgoing; /* CARD-33c */
    if (transfer->connected) {
        card->cartridge->transmit(card->context, side->outgoing);
        card_clock_word(card, transfer->control, transfer->left);
    }
    transfer->due += transfer->word_cycles;
    if (transfer->left) {
        transfer->second = transfer->due + ferry_nds_card_private_gap(transfer, transfer->left);
        transfer->due = FERRY_NEVER;
        side->romctrl |= FERRY_NDS_CARD_ROMCTRL_DRQ;
    }
}

void ferry_nds_card_private_run_due(ferry_nds_card *card) {
    struct ferry_nds_card_controller *controller = &card->controller;
    for (size_t cpu = 0; cpu < 2; cpu++) {
        struct ferry_nds_card_side *side = &controller->sides[cpu];
        if (side->transfer.due <= controller->now && side->transfer.left) {
            card_send_word(card, side);
        }
        if (side->transfer.due <= controller->now) {
            ferry_nds_card_private_complete(card, side);
        }
    }
    card_schedule(controller);
}

void ferry_card_transfer_queue(ferry_nds_card *card, struct ferry_nds_card_side *side) {
    side->romctrl &= ~FERRY_NDS_CARD_ROMCTRL_DRQ;
    if (side->transfer.left) { /* CARD-31b */
        side->transfer.due = card_later(card->controller.now, side->transfer.second);
        ferry_nds_card_private_run_due(card);
    }
}

ferry_time ferry_nds_card_advance(ferry_nds_card *card, ferry_time now) {
    now = ferry_nds_card_private_catch_up(card, now);
    ferry_time next = ferry_nds_card_next_event(card);
    for (size_t cpu = 0; cpu < 2; cpu++) {
        const struct ferry_nds_card_side *side = &card->controller.sides[cpu];
        if (side->transfer.ready > now) {
            next = card_earlier(next, side->transfer.ready);
        }
        if (side->spi_done > now) {
            next = card_earlier(next, side->spi_done);
        }
    }
    return card_if_ever(next);
}
