#include "fuzz/devices/nds_card/rom/rehearsal.h"

#include "fuzz/devices/nds_card/rom/card_map.h"
#include "fuzz/devices/nds_card/rom/options.h"
#include "fuzz/devices/nds_card/rom/survey.h"
#include "fuzz/trace/description.h"

#include <stdlib.h>

/* Dawdling outlasts the longest gaps. */
enum { DAWDLE_CYCLES = 100000, MOST_STEPS = 200000 };

const char *rehearsal_begin(rehearsal *c, const trace_case *own) {
    trace_case without_save = *own; /* it takes no time, and would be slow to blank */
    const trace_case *options = &without_save;
    without_save.settings[OPTION_SAVE].number = NO_CHIP;
    c->count = 0;
    c->needs_haste = false;
    c->last_event = c->hidden_event = 0;
    c->dawdling.shared_data = &c->prompt.data;
    bool started =
        player_start(&c->prompt, options, PLAY_OWN, options->device, NULL) == PLAY_AGREES &&
        player_start(&c->dawdling, options, PLAY_OWN, options->device, NULL) == PLAY_AGREES;
    return started ? NULL : "the device cannot start with these options";
}

void rehearsal_free(rehearsal *c) {
    player_free(&c->dawdling);
    player_free(&c->prompt);
    free(c->steps);
}

static uint32_t peek(rehearsal *c, uint32_t cpu, uint32_t address, uint32_t width) {
    statement read = {.port = cpu, .address = address, .width = width};
    return instance_read(&c->prompt.instance, c->prompt.now, &read);
}

static ferry_time next_event(rehearsal *c, ferry_time now) {
    ferry_time next = instance_advance(&c->prompt.instance, now);
    return c->hidden_event > now && c->hidden_event < next ? c->hidden_event : next;
}

/* A word that joins another in the buffer changes no register, so the device tells of no event. */
static void note_word_taken(rehearsal *c, uint32_t cpu, uint32_t romctrl) {
    enum { BLOCK_WORDS = CARD_BLOCK / 4 };
    uint32_t coming = ++c->words_taken[cpu] + 1;
    uint32_t clocks = 4 + (coming % BLOCK_WORDS == 0 ? romctrl >> 16 & 0x3F : 0);
    if (peek(c, cpu, ROMCTRL, 32) & ROMCTRL_DRQ) {
        c->hidden_event = c->prompt.now + clocks * (romctrl & ROMCTRL_SLOW ? 8 : 5);
    }
}

static void play_once(rehearsal *c, const statement *s) {
    bool is_access = s->kind == STATEMENT_READ || s->kind == STATEMENT_WRITE;
    uint32_t romctrl = is_access ? peek(c, s->port, ROMCTRL, 32) : 0;
    c->needs_haste |= is_access && s->address < ROMCTRL &&
                      (s->kind == STATEMENT_WRITE || s->expects) &&
                      ((peek(c, 0, AUXSPICNT, 16) | peek(c, 1, AUXSPICNT, 16)) & SPI_BUSY);
    if (s->kind == STATEMENT_WAIT) {
        ferry_time end = c->prompt.now + s->cycles;
        for (ferry_time at = next_event(c, c->prompt.now); at <= end && at > c->last_event;
             at = next_event(c, at)) {
            c->last_event = at;
        }
    }
    player_play(&c->dawdling,
                &(statement){.kind = STATEMENT_WAIT, .times = 1, .cycles = DAWDLE_CYCLES});
    c->needs_haste |= player_play(&c->prompt, s) != player_play(&c->dawdling, s);
    if (s->kind == STATEMENT_READ && s->expects && c->last_event == c->prompt.now) {
        c->last_event = 0; /* a guest measures this one, so it knows that it has passed */
    }
    if (access_starts_transfer(s)) {
        c->words_taken[s->port] = 0;
    } else if (s->kind == STATEMENT_READ && access_has(s, DATA_PORT + 3) &&
               (romctrl & (ROMCTRL_DRQ | ROMCTRL_WRITE)) == ROMCTRL_DRQ) {
        note_word_taken(c, s->port, romctrl);
    }
}

const char *rehearsal_add(rehearsal *c, const statement *s, const rom_draft *draft) {
    if (c->count == MOST_STEPS) {
        return "the case has more statements than a ROM holds";
    }
    if (c->count == c->capacity) {
        c->capacity = 2 * c->capacity + 64;
        c->steps = reallocate(c->steps, c->capacity * sizeof *c->steps);
    }
    held_step *held = &c->steps[c->count++];
    *held = (held_step){.step = draft->step,
                        .subject = draft->subject,
                        .line = draft->line,
                        .round = draft->round,
                        .starts_transfer = access_starts_transfer(s),
                        .sends_spi_byte = s->kind == STATEMENT_WRITE && access_has(s, AUXSPIDATA),
                        .time = c->prompt.now,
                        .last_event = c->last_event,
                        .next_before = next_event(c, c->prompt.now)};
    statement once = *s;
    once.times = 1;
    for (uint32_t i = 0; i < s->times; i++) {
        play_once(c, &once);
    }
    held->next_after = next_event(c, c->prompt.now);
    if (held->step.action == ACTION_DMA) {
        int words = names_find(output_names(c->prompt.current.device), "dma.words");
        held->dma_words = player_peek(&c->prompt, (uint32_t)words);
        held->ends_transfer = !(peek(c, held->step.port, ROMCTRL, 32) & ROMCTRL_BUSY);
        c->words_taken[held->step.port] += held->dma_words;
        return held->dma_words == 0 ? "a DMA channel cannot be asked for no words" : NULL;
    }
    return NULL;
}

void rehearsal_emit(rom_draft *draft, const held_step *at, rom_step step, const char *subject) {
    draft->line = at->line;
    draft->round = at->round;
    draft->step = step;
    draft->subject = subject;
    rom_add_step(draft);
}

bool rehearsal_starts_dma(const rehearsal *c, size_t index) {
    const held_step *start = &c->steps[index];
    return index + 1 < c->count && start->starts_transfer && start->step.width == 32 &&
           start->step.times == 1 && start[1].step.action == ACTION_DMA &&
           start[1].step.times == 1 && start[1].step.port == start->step.port &&
           start[1].ends_transfer;
}
