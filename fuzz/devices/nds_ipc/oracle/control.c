/* CNT: IPC-08 to IPC-13, and what a flush does to the remembered word (IPC-17). */
#include "fuzz/devices/nds_ipc/oracle/model.h"

enum { CNT_FLUSH = 1 << 3, CNT_ERROR = 1 << 14 };
enum { CNT_STORED = CNT_SEND_IRQ | CNT_RECV_IRQ | CNT_ENABLE };

/* IPC-08: bit 0 for empty and bit 1 for full. */
static uint32_t queue_status(const cpu_side *sender) {
    return (sender->queued == 0 ? 1 : 0) | (sender->queued == QUEUE_WORDS ? 2 : 0);
}

uint32_t ipc_read_control(const cpu_side *own, access_lanes lanes) {
    oracle_notes *notes = own->notes;
    const oracle_parts from = WIDTH | oracle_doubts(notes, of(own, CONTROL));
    oracle_claim(notes, IPC_09B, in_lanes(0xFFFF, lanes), oracle_doubts(notes, from));
    oracle_claim(notes, IPC_08, in_lanes(0x0003, lanes), from | of(own, QUEUE));
    oracle_claim(notes, IPC_08, in_lanes(0x0300, lanes), from | of(own->peer, QUEUE));
    oracle_claim_stored(notes, in_lanes(CNT_STORED, lanes), of(own, CONTROL), WIDTH);
    oracle_claim_stored(notes, in_lanes(CNT_ERROR, lanes), of(own, ERROR_FLAG),
                        oracle_doubts(notes, WIDTH));
    const uint32_t status = queue_status(own) | queue_status(own->peer) << 8;
    return in_lanes(status | own->control | (own->error ? CNT_ERROR : 0), lanes);
}

/* IPC-11: the peer's flag does not follow. */
void ipc_set_error(cpu_side *own, bool error) {
    const oracle_parts peer_flag = of(own->peer, ERROR_FLAG);
    own->error = error;
    if (own->peer->error != error) {
        oracle_mark(own->notes, IPC_11, peer_flag, oracle_doubts(own->notes, peer_flag));
    }
}

/* What a flush spares, and then what it discards. */
static void flush(cpu_side *own) {
    cpu_side *peer = own->peer;
    if (own->error) {
        oracle_keep(own->notes, IPC_11, of(own, ERROR_FLAG), 0);
    }
    if (peer->queued != 0) {
        oracle_keep(own->notes, IPC_12, of(peer, QUEUE), 0);
    }
    if (peer->last_received != 0) {
        peer->last_received = 0;
        oracle_apply(own->notes, own->queued != 0 ? IPC_17 : IPC_17B, of(peer, LAST_RECEIVED),
                     WIDTH | of(own, QUEUE));
    }
    if (own->queued != 0) {
        own->queued = 0;
        oracle_apply(own->notes, IPC_12, of(own, QUEUE), WIDTH);
    }
}

void ipc_write_control(cpu_side *own, uint32_t value) {
    oracle_notes *notes = own->notes;
    const cpu_side before = *own;
    /* The interrupts compare old with new, so they inherit a doubt that this write may end. */
    oracle_keep(notes, IPC_22, unset(own, IF_SEND), of(own, CONTROL | QUEUE));
    oracle_keep(notes, IPC_22, unset(own, IF_RECV), of(own, CONTROL));

    own->control = value & CNT_STORED;
    oracle_apply(notes, IPC_09, of(own, CONTROL), WIDTH);

    if (own->error) {
        oracle_keep(notes, IPC_10, of(own, ERROR_FLAG), WIDTH);
    }
    if (value & CNT_ERROR) {
        ipc_set_error(own, false);
        oracle_mark(notes, IPC_10, of(own, ERROR_FLAG), WIDTH);
    }

    if (value & CNT_FLUSH) {
        flush(own);
    }

    const bool disables = before.control & ~value & CNT_ENABLE;
    if (disables && own->queued != 0) {
        oracle_keep(notes, IPC_13, of(own, QUEUE), 0);
    }
    if (disables && own->peer->queued != 0) {
        oracle_keep(notes, IPC_13, of(own->peer, QUEUE), 0);
    }
    ipc_raise_after_control(own, &before, value & CNT_FLUSH);
}
