#include "fuzz/devices/nds_card/rom/races.h"

#include "fuzz/devices/nds_card/rom/card_map.h"

#include <stdio.h>
#include <string.h>

enum {
    MOVE_CYCLES = 96,  /* that an ARM9 may need for a move */
    LATEST_MOVE = 512, /* after its time, or it would hardly show that nothing is late */
    SLOW_WORD_CYCLES = 32,
    SLOWEST_DEVICE = 8
};

static const char too_fine[] = "its timing is finer than a guest can measure";

typedef struct race {
    const held_step *first;
    const held_step *end; /* of the rehearsal */
    race_move moves[RACE_MOST_MOVES];
    const held_step *sources[RACE_MOST_MOVES];
    uint32_t count;
    uint32_t earliest;   /* that a guest could have made the latest move */
    uint32_t measured;   /* the time that the last move should take to come, or 0 */
    ferry_time hastened; /* when an event was due before a move brought it forward, or 0 */
} race;

static bool is_wait(const held_step *at) {
    return at->step.action == ACTION_WAIT;
}

static bool is_access(const held_step *at) {
    return (at->step.action == ACTION_READ || at->step.action == ACTION_WRITE) &&
           at->step.patience == 0 && at->step.times == 1;
}

/* Whether it matters how soon a guest makes this step. */
static bool is_urgent(const held_step *at) {
    bool follows_an_event =
        at->last_event != 0 && at->time - at->last_event < REHEARSAL_QUIET_CYCLES / 2;
    return !is_wait(at) && at->step.patience == 0 &&
           (at->next_before != FERRY_NEVER || follows_an_event);
}

/* Whether the device's next events are counted from this step, however late a guest makes it. */
static bool sets_going(const rehearsal *c, const held_step *at) {
    bool follows_quiet =
        at > c->steps && is_wait(at - 1) && at[-1].step.value >= REHEARSAL_QUIET_CYCLES;
    return is_access(at) && at->next_before == FERRY_NEVER &&
           (at->starts_transfer || at->sends_spi_byte ||
            (follows_quiet && at->next_after != FERRY_NEVER));
}

/* A read, `wait 1`, and the same read with another value. */
static bool is_edge(const race *r, const held_step *at) {
    if (r->end - at < 3 || !is_wait(at + 1) || at[1].step.value != 1 || !is_access(at + 2)) {
        return false;
    }
    const rom_step *before = &at[0].step;
    const rom_step *after = &at[2].step;
    return before->use == USE_EQUAL && after->use == USE_EQUAL && before->port == after->port &&
           before->address == after->address && before->width == after->width &&
           before->mask == after->mask && before->address < DATA_PORT &&
           ((before->value ^ after->value) & after->mask) != 0;
}

static bool add_move(race *r, const held_step *at, uint32_t kind, uint32_t pause,
                     ferry_time deadline) {
    if (r->count == RACE_MOST_MOVES || deadline > UINT32_MAX) {
        return false;
    }
    const rom_step *step = &at->step;
    r->sources[r->count] = at;
    r->moves[r->count++] = (race_move){kind,       step->width, step->address,     step->value,
                                       step->mask, pause,       (uint32_t)deadline};
    return true;
}

static bool add_measurement(race *r, const held_step *at, uint32_t kind, ferry_time cycles) {
    r->measured = (uint32_t)cycles;
    return !r->hastened && cycles >= RACE_SHORTEST_TIME + (ferry_time)r->earliest &&
           add_move(r, at, kind, 0, SLOWEST_DEVICE * cycles);
}

static bool add_access(race *r, const held_step *at) {
    ferry_time start = r->first->time;
    ferry_time pause = at->time - r->sources[r->count - 1]->time;
    ferry_time limit = at->time + LATEST_MOVE + RACE_TOLERANCE;
    limit = at->next_before < limit ? at->next_before : limit;
    if (r->hastened && at->next_before != FERRY_NEVER) {
        return false;
    }
    limit = r->hastened && r->hastened < limit ? r->hastened : limit;
    if (at->next_after != at->next_before && at->next_after != FERRY_NEVER) {
        /* The first word of a write waits for the bus. Other changes may only hasten the end. */
        if (at->next_before == FERRY_NEVER && at->step.address >= DATA_PORT) {
            ferry_time bus_is_free = at->next_after - SLOW_WORD_CYCLES;
            limit = bus_is_free < limit ? bus_is_free : limit;
        } else if (at->next_after < at->next_before && at->next_before != FERRY_NEVER) {
            r->hastened = at->next_before;
        } else {
            return false;
        }
    }
    bool is_too_soon = at->last_event > start && at->time - at->last_event < RACE_TOLERANCE;
    if (is_too_soon || start + r->earliest + pause + MOVE_CYCLES + RACE_TOLERANCE > limit) {
        return false;
    }
    r->earliest += (uint32_t)pause + MOVE_CYCLES;
    return add_move(r, at, at->step.action == ACTION_READ ? MOVE_READ : MOVE_WRITE, (uint32_t)pause,
                    limit - RACE_TOLERANCE - start);
}

/* Returns the step after the race, or NULL if there can be none. */
static const held_step *gather(const rehearsal *c, race *r) {
    const held_step *after = r->first + 1;
    for (const held_step *at = after; at < r->end; at++) {
        bool feeds_a_write = r->first->starts_transfer && at == r->first + 1 && is_access(at) &&
                             at->step.action == ACTION_WRITE && at->step.address >= DATA_PORT;
        if (is_wait(at)) {
            continue;
        }
        if ((!is_urgent(at) && !feeds_a_write) || sets_going(c, at)) {
            break;
        }
        if (!is_access(at) || at->step.port != r->first->step.port) {
            return NULL;
        }
        if (is_edge(r, at)) {
            return add_measurement(r, at + 2, MOVE_POLL, at[2].time - r->first->time) ? at + 3
                                                                                      : NULL;
        }
        if (!add_access(r, at)) {
            return NULL;
        }
        after = at + 1;
    }
    return after;
}

static const held_step *gather_dma(race *r, rom_draft *draft) {
    const held_step *cycles = r->first + 2;
    if (cycles >= r->end || cycles->step.action != ACTION_GET_DMA_CYCLES ||
        cycles->step.use != USE_EQUAL || cycles->step.mask != UINT32_MAX ||
        !add_measurement(r, cycles, MOVE_POLL_WITH_DMA, cycles->step.value)) {
        return NULL;
    }
    race_move *poll = &r->moves[1];
    poll->address = ROMCTRL;
    poll->value = 0;
    poll->mask = ROMCTRL_BUSY;
    draft->needs |= (uint32_t)NEEDS_DMA << r->first->step.port;
    return cycles + 1;
}

static void emit(const race *r, rom_draft *draft) {
    uint8_t cpu = r->first->step.port;
    uint32_t size = r->count * (uint32_t)sizeof *r->moves;
    memcpy(draft->words, r->moves, size);
    draft->needs |= (uint32_t)NEEDS_TIMER << cpu;
    rehearsal_emit(
        draft, r->first,
        (rom_step){.action = ACTION_RACE, .port = cpu, .times = 1, .word_count = size / 4}, NULL);
    for (uint32_t i = 0; i < r->count; i++) {
        rom_step step = r->sources[i]->step;
        if (r->moves[i].kind >= MOVE_POLL) {
            char words[48];
            snprintf(words, sizeof words, "due after %Xh cycles, but took hex ", r->measured);
            step.action = ACTION_RACE_TIME;
            step.address = r->measured;
            rehearsal_emit(draft, r->sources[i], step, words);
        } else if (step.use != USE_NOTHING) {
            step.action = ACTION_RACE_RESULT;
            step.address = i;
            rehearsal_emit(draft, r->sources[i], step, r->sources[i]->subject);
        }
    }
}

const char *race_emit(const rehearsal *c, size_t *index, rom_draft *draft) {
    race r = {.first = &c->steps[*index], .end = c->steps + c->count};
    if (!sets_going(c, r.first)) {
        return is_urgent(r.first) || r.first->step.action == ACTION_DMA ? too_fine : NULL;
    }
    add_move(&r, r.first, r.first->step.action == ACTION_READ ? MOVE_READ : MOVE_WRITE, 0, 0);
    const held_step *after =
        rehearsal_starts_dma(c, *index) ? gather_dma(&r, draft) : gather(c, &r);
    if (!after) {
        return too_fine;
    }
    if (r.count > 1) {
        emit(&r, draft);
        *index = (size_t)(after - c->steps);
    }
    return NULL;
}
