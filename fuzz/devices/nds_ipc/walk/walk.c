#include "fuzz/devices/nds_ipc/walk/walk.h"

#include "ferry/nds_ipc.h"
#include "fuzz/devices/nds_ipc/walk/moves.h"
#include "fuzz/devices/nds_ipc/walk/probe.h"

#include <stdlib.h>

enum {
    SIDE_STATES = (FERRY_NDS_IPC_QUEUE_WORDS + 1) << (PROBE_FLAG_BITS + PROBE_REQUEST_BITS),
    CONTROL_STATES = SIDE_STATES * SIDE_STATES
};

/* A state, kept as the move that first led to it. The first node is the state after the warm-up. */
typedef struct node {
    uint32_t parent;
    uint16_t move;
    bool wanted;
} node;

typedef struct walker {
    const walk_plan *plan;
    pair pair;
    move_list moves;
    node *nodes;
    uint32_t node_count;
    bool *seen;
} walker;

static void make_move(walker *w, uint32_t from, uint32_t index) {
    statement s = move_with_data(&w->moves.items[index], from * w->moves.count + index);
    pair_step(&w->pair, &s);
}

static void follow_path(walker *w, uint32_t to) {
    if (to != 0) {
        follow_path(w, w->nodes[to].parent);
        make_move(w, w->nodes[to].parent, w->nodes[to].move);
    }
}

static void go_to(walker *w, uint32_t to) {
    pair_power_on(&w->pair);
    probe_warm_up(&w->pair);
    follow_path(w, to);
    if (!w->plan->holds_requests) {
        probe_requests(&w->pair);
    }
}

static void note_state(walker *w, control_state state, node way) {
    uint32_t key = 0;
    way.wanted = true;
    for (size_t cpu = 0; cpu < 2; cpu++) {
        side_state side = state.sides[cpu];
        uint32_t this_and_deeper = w->plan->depths >> side.depth;
        if (this_and_deeper == 0) {
            return;
        }
        way.wanted &= this_and_deeper & 1;
        key = key * SIDE_STATES +
              ((side.depth << PROBE_FLAG_BITS | side.flags) << PROBE_REQUEST_BITS) +
              (w->plan->holds_requests ? side.requests : 0);
    }
    if (!w->seen[key]) {
        w->seen[key] = true;
        w->nodes[w->node_count++] = way;
    }
}

/* Returns the move that showed a difference, or the number of moves. */
static uint32_t make_every_move(walker *w, uint32_t from) {
    go_to(w, from);
    pair_mark(&w->pair);
    uint32_t index = 0;
    for (; index < w->moves.count; index++) {
        const move *m = &w->moves.items[index];
        if (!w->nodes[from].wanted && !m->sends_word) {
            continue;
        }
        pair_return_to_mark(&w->pair);
        make_move(w, from, index);
        control_state state = probe_everything(&w->pair);
        if (w->pair.broken != RULE_NONE) {
            break;
        }
        /* Zeros would hide faults, and every state can be reached without them. */
        if (!m->zeroes_data) {
            note_state(w, state, (node){.parent = from, .move = (uint16_t)index});
        }
    }
    return index;
}

walk_result walk_states(const walk_plan *plan) {
    walker w = {.plan = plan,
                .moves = moves_list(plan->holds_requests),
                .nodes = allocate(CONTROL_STATES * sizeof(node)),
                .seen = allocate(CONTROL_STATES * sizeof(bool))};
    walk_result result = {.moves = w.moves.count, .broken = RULE_NONE};
    pair_create(&w.pair, plan->disabled_read);
    note_state(&w, (control_state){0}, (node){0});
    for (uint32_t from = 0; from < w.node_count && result.broken == RULE_NONE; from++) {
        uint32_t failed = make_every_move(&w, from);
        result.states += w.nodes[from].wanted;
        result.broken = w.pair.broken;
        if (result.broken != RULE_NONE) {
            w.pair.transcript = &result.trace;
            go_to(&w, from);
            make_move(&w, from, failed);
            probe_everything(&w.pair);
        }
    }
    pair_free(&w.pair);
    free(w.moves.items);
    free(w.nodes);
    free(w.seen);
    return result;
}
