/* SYNC: IPC-04 to IPC-07. */
#include "fuzz/devices/nds_ipc/oracle/model.h"

enum { SYNC_IN = 0x000F, SYNC_OUT = 0x0F00, SYNC_REQUEST = 1 << 13, SYNC_IRQ = 1 << 14 };

uint32_t ipc_read_sync(const cpu_side *own, access_lanes lanes) {
    oracle_claim(own->notes, IPC_05B, in_lanes(0xFFFF, lanes), 0);
    oracle_claim_stored(own->notes, in_lanes(SYNC_IN, lanes), of(own->peer, NIBBLE), WIDTH);
    oracle_claim_stored(own->notes, in_lanes(SYNC_OUT, lanes), of(own, NIBBLE), WIDTH);
    oracle_claim_stored(own->notes, in_lanes(SYNC_IRQ, lanes), of(own, SYNC_ENABLE), WIDTH);
    return in_lanes(own->sync | (own->peer->sync & SYNC_OUT) >> 8, lanes);
}

void ipc_write_sync(cpu_side *own, uint32_t value) {
    cpu_side *peer = own->peer;
    own->sync = value & (SYNC_OUT | SYNC_IRQ);
    oracle_apply(own->notes, IPC_04, of(own, NIBBLE), WIDTH);
    oracle_apply(own->notes, IPC_05, of(own, SYNC_ENABLE), WIDTH);
    if (value & SYNC_IN) {
        oracle_keep(own->notes, IPC_05, of(peer, NIBBLE), 0);
    }

    oracle_apply(own->notes, IPC_06, unset(peer, IF_SYNC), WIDTH | of(peer, SYNC_ENABLE));
    if ((value & SYNC_REQUEST) && (peer->sync & SYNC_IRQ)) {
        peer->requests |= IF_SYNC;
    }
    if (value & SYNC_IRQ) {
        oracle_mark(own->notes, IPC_07, unset(own, IF_SYNC), 0); /* a lost request stays lost */
    }
}
