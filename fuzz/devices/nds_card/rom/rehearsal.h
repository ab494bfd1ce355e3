/* A case's steps, held until its end with what ferry's own card made of them. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ROM_REHEARSAL_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ROM_REHEARSAL_H

#include "fuzz/devices/nds_card/rom/actions.h"
#include "fuzz/engine/player.h"
#include "fuzz/rom/machine.h"

/* Stands for `get dma.cycles`, which only a race can perform. */
enum { ACTION_GET_DMA_CYCLES = ACTION_RACE_TIME + 1 };

typedef struct held_step {
    rom_step step;
    const char *subject;
    uint32_t line;
    uint32_t round;
    bool starts_transfer;
    bool sends_spi_byte;

    /* On ferry's card, where accesses take no time. An event is a change that time alone makes. */
    ferry_time time;
    ferry_time last_event; /* the latest that a wait has passed over unseen, or 0 */
    ferry_time next_before;
    ferry_time next_after;
    uint32_t dma_words;
    bool ends_transfer; /* of a dma */
} held_step;

/* All zeros is an empty rehearsal. */
typedef struct rehearsal {
    held_step *steps;
    size_t count;
    size_t capacity;
    bool needs_haste; /* a guest that dawdles would get other values, or miss the point */

    player prompt;
    player dawdling;
    ferry_time last_event;
    ferry_time hidden_event;
    uint32_t words_taken[2];
} rehearsal;

/* These two return why a guest cannot perform the case, or NULL. */
const char *rehearsal_begin(rehearsal *c, const trace_case *own);
const char *rehearsal_add(rehearsal *c, const statement *s, const rom_draft *draft);
void rehearsal_free(rehearsal *c);

/* Adds a step to the table, as of the line of `at`. */
void rehearsal_emit(rom_draft *draft, const held_step *at, rom_step step, const char *subject);

/* Whether steps `index` and the next start a transfer, and take all of it by DMA. */
bool rehearsal_starts_dma(const rehearsal *c, size_t index);

/* Longer than any pause between two words of a transfer. */
#define REHEARSAL_QUIET_CYCLES 1000U

#endif
