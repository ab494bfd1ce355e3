#include "console.h"

#include <assert.h>

/* ferry's clock never goes back, so give it what you have wound off too. */
static ferry_time now(const console *c) {
    return c->wound_back + c->cycles;
}

static uint8_t *ram_byte(console *c, uint32_t address) {
    return &c->ram[address % sizeof c->ram];
}

static void store_word(console *c, uint32_t address, uint32_t word) {
    for (uint32_t i = 0; i < 4; i++) {
        *ram_byte(c, address + i) = (uint8_t)(word >> 8 * i);
    }
}

static void schedule(console *c, ferry_time time) {
    assert(c->event_count < FERRY_COUNT(c->events));
    c->events[c->event_count++] = (uint32_t)(time - c->wound_back);
}

/* Moves the words that have come, and returns when the next will. */
static ferry_time run_dma(console *c, ferry_nds_cpu cpu) {
    dma_channel *channel = &c->dma[cpu];
    if (!channel->enabled) {
        return FERRY_NEVER;
    }
    for (; ferry_nds_card_words_ready(&c->card, cpu, 1) <= now(c); channel->destination += 4) {
        store_word(c, channel->destination, ferry_nds_card_receive(&c->card, now(c), cpu));
    }
    return ferry_nds_card_words_ready(&c->card, cpu, 1);
}

/* Call this after every access to the card or its DMA channel, and in every event. An event that is
 * no longer needed does no harm, so none is ever cancelled. */
static void serve_card(console *c) {
    ferry_nds_card_advance(&c->card, now(c));
    ferry_time next = ferry_nds_card_next_event(&c->card);
    for (ferry_nds_cpu cpu = FERRY_NDS_ARM9; cpu <= FERRY_NDS_ARM7; cpu++) {
        ferry_time next_word = run_dma(c, cpu);
        next = next_word < next ? next_word : next;
        c->interrupt_flags[cpu] |= ferry_nds_card_take_irq(&c->card, cpu);
    }
    if (c->card_event <= now(c)) {
        c->card_event = FERRY_NEVER;
    }
    if (next < c->card_event) {
        c->card_event = next;
        schedule(c, next);
    }
}

static bool run_next_event(console *c, uint32_t until) {
    uint32_t *first = c->events;
    for (uint32_t i = 1; i < c->event_count; i++) {
        first = c->events[i] < *first ? &c->events[i] : first;
    }
    if (c->event_count == 0 || *first > until) {
        return false;
    }
    c->cycles = *first;
    *first = c->events[--c->event_count];
    serve_card(c);
    return true;
}

void console_run(console *c, uint32_t cycles) {
    uint32_t until = c->cycles + cycles;
    while (run_next_event(c, until)) {
    }
    c->cycles = until;
    if (c->cycles >= FRAME_CYCLES) {
        for (uint32_t i = 0; i < c->event_count; i++) {
            c->events[i] -= c->cycles;
        }
        c->wound_back += c->cycles;
        c->cycles = 0;
    }
}

uint32_t console_read(console *c, ferry_nds_cpu cpu, uint32_t address, uint32_t width) {
    uint32_t value = 0;
    if (ferry_nds_card_decodes(address)) {
        value = ferry_nds_card_read(&c->card, now(c), cpu, address, width);
        serve_card(c); /* taking the last word requests an interrupt */
    } else if (address == INTERRUPT_FLAGS) {
        value = c->interrupt_flags[cpu];
    } else {
        for (uint32_t i = 0; i < width / 8; i++) {
            value |= (uint32_t)*ram_byte(c, address + i) << 8 * i;
        }
    }
    return value;
}

void console_write(console *c, ferry_nds_cpu cpu, uint32_t address, uint32_t width,
                   uint32_t value) {
    if (ferry_nds_card_decodes(address)) {
        ferry_nds_card_write(&c->card, now(c), cpu, address, width, value);
    } else if (address == EXMEMCNT && cpu == FERRY_NDS_ARM9) {
        ferry_nds_card_set_owner(&c->card, now(c),
                                 value & EXMEMCNT_CARD_TO_ARM7 ? FERRY_NDS_ARM7 : FERRY_NDS_ARM9);
    } else if (address == DMA_DESTINATION) {
        c->dma[cpu].destination = value;
    } else if (address == DMA_CONTROL) {
        c->dma[cpu].enabled = (value & DMA_ENABLE) != 0;
    } else if (address == INTERRUPT_FLAGS) {
        c->interrupt_flags[cpu] &= ~value;
    }
    serve_card(c);
}

/* Your direct boot also loads both CPUs' code. Where the ARM9's starts at 4000h in the image, lay
 * the secure area over its start, as is done here for the usual load address. */
ferry_error console_boot(console *c, const ferry_nds_card_config *config) {
    static const uint32_t id_places[] = {0x027FF800, 0x027FF804, 0x027FFC00, 0x027FFC04};
    ferry_error error = ferry_nds_card_init(&c->card, config);
    if (error) {
        return error;
    }
    c->card_event = FERRY_NEVER;
    for (uint32_t i = 0; i < FERRY_COUNT(id_places); i++) {
        store_word(c, id_places[i], ferry_nds_card_chip_id(&c->card));
    }
    return ferry_nds_card_secure_area(config, ram_byte(c, MAIN_RAM));
}
