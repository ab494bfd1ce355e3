/* SEND and RECV: IPC-14 to IPC-21. */
#include "fuzz/devices/nds_ipc/oracle/model.h"

#include <string.h>

enum { FEW_WORDS = 4 }; /* even a queue of the wrong size holds this many */

/* What a SEND write could change. A rule that refuses the write answers for all of it. */
oracle_parts ipc_send_effects(const cpu_side *own) {
    return of(own, QUEUE) | unset(own, ERROR_FLAG) | unset(own->peer, IF_RECV);
}

/* The same for a RECV read. */
oracle_parts ipc_receive_effects(const cpu_side *own) {
    return of(own->peer, QUEUE) | unset(own, ERROR_FLAG) | unset(own->peer, IF_SEND);
}

/* A word that moves clears no error flag, and does not need the peer's bit 15. */
static void note_transfer(const cpu_side *own) {
    if (own->error) {
        oracle_keep(own->notes, IPC_11, of(own, ERROR_FLAG), 0);
    }
    if (own->peer->error) {
        oracle_keep(own->notes, IPC_11, of(own->peer, ERROR_FLAG), 0);
    }
    if (!(own->peer->control & CNT_ENABLE)) {
        oracle_cite(own->notes, IPC_21);
    }
}

static void send_enabled(cpu_side *own, uint32_t word) {
    oracle_notes *notes = own->notes;
    const oracle_parts from = WIDTH | of(own, QUEUE) | oracle_doubts(notes, of(own, CONTROL));
    const bool r_before = ipc_condition(own->peer, IF_RECV);
    if (own->queued < QUEUE_WORDS) {
        if (own->queued >= FEW_WORDS) {
            oracle_use(notes, IPC_01);
        }
        own->queue[own->queued++] = word;
        oracle_keep(notes, IPC_14, of(own, QUEUE) | unset(own, ERROR_FLAG), from);
        note_transfer(own);
    } else {
        ipc_set_error(own, true);
        oracle_apply(notes, IPC_14B, of(own, QUEUE | ERROR_FLAG), from);
    }
    ipc_raise_on_edge(own->peer, IF_RECV, r_before);
}

static uint32_t receive_enabled(cpu_side *own) {
    oracle_notes *notes = own->notes;
    cpu_side *peer = own->peer;
    const oracle_parts queue = of(peer, QUEUE);
    const oracle_parts doubts = oracle_doubts(notes, queue | of(own, CONTROL));
    if (peer->queued != 0) {
        own->last_received = peer->queue[0];
        peer->queued--;
        memmove(peer->queue, peer->queue + 1, peer->queued * sizeof peer->queue[0]);
        oracle_keep(notes, IPC_15, queue | unset(own, ERROR_FLAG), queue | doubts);
        oracle_claim(notes, IPC_15, UINT32_MAX, queue);
        oracle_mark(notes, IPC_16, of(own, LAST_RECEIVED), doubts);
        note_transfer(own);
        ipc_raise_on_edge(peer, IF_SEND, false); /* S was false: the queue held that word */
        if (peer->queued == 0) {
            /* An emptied queue loses its past, unless another device may still hold words. */
            oracle_apply(notes, IPC_15, queue, doubts);
        }
    } else {
        ipc_set_error(own, true);
        oracle_apply(notes, IPC_16, of(own, ERROR_FLAG), doubts);
        oracle_claim_stored(notes, UINT32_MAX, of(own, LAST_RECEIVED), doubts);
    }
    return own->last_received;
}

void ipc_send(cpu_side *own, uint32_t word) {
    if (own->control & CNT_ENABLE) {
        send_enabled(own, word);
    } else {
        oracle_keep(own->notes, IPC_18, ipc_send_effects(own), of(own, CONTROL));
    }
}

uint32_t ipc_receive(cpu_side *own) {
    if (own->control & CNT_ENABLE) {
        return receive_enabled(own);
    }
    if (own->peer->queued != 0) {
        oracle_keep(own->notes, IPC_19, ipc_receive_effects(own), 0);
        oracle_claim(own->notes, IPC_19, UINT32_MAX, 0);
        return own->disabled_read == READ_LAST ? own->last_received : own->peer->queue[0];
    }
    oracle_keep(own->notes, IPC_20, unset(own, ERROR_FLAG), 0);
    oracle_claim(own->notes, IPC_20, UINT32_MAX, 0);
    return own->last_received;
}
