/* The bits that a write stores (IPC-05, IPC-09). */
#ifndef FERRY_NDS_IPC_STORED_BITS_H
#define FERRY_NDS_IPC_STORED_BITS_H

#include "ferry/nds_ipc.h"

#define IPC_SYNC_STORED (FERRY_NDS_IPC_SYNC_OUTPUT | FERRY_NDS_IPC_SYNC_IRQ_ENABLE)
#define IPC_CNT_STORED                                                                             \
    (FERRY_NDS_IPC_CNT_SEND_IRQ_ENABLE | FERRY_NDS_IPC_CNT_RECV_IRQ_ENABLE |                       \
     FERRY_NDS_IPC_CNT_ENABLE)

/* Follows every change of `cnt`, so that a send or a receive need not decode it. */
static inline void ipc_decode_cnt(struct ferry_nds_ipc_side *side) {
    side->depth = side->cnt & FERRY_NDS_IPC_CNT_ENABLE ? FERRY_NDS_IPC_QUEUE_WORDS : 0;
    side->on_arrival =
        side->cnt & FERRY_NDS_IPC_CNT_RECV_IRQ_ENABLE ? FERRY_NDS_IPC_IRQ_RECV_READY : 0;
    side->on_empty =
        side->cnt & FERRY_NDS_IPC_CNT_SEND_IRQ_ENABLE ? FERRY_NDS_IPC_IRQ_SEND_EMPTY : 0;
}

#endif
