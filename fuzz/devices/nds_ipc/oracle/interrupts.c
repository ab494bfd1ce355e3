/* Queue interrupts (IPC-22 to IPC-27), and the `irq` outputs. */
#include "fuzz/devices/nds_ipc/oracle/model.h"

/* S for IF_SEND, and R for IF_RECV. */
bool ipc_condition(const cpu_side *side, uint32_t irq) {
    if (irq == IF_SEND) {
        return (side->control & CNT_SEND_IRQ) && side->queued == 0;
    }
    return (side->control & CNT_RECV_IRQ) && side->peer->queued != 0;
}

/* Follows a change that may have moved the condition, which was `before`. */
void ipc_raise_on_edge(cpu_side *side, uint32_t irq, bool before) {
    const bool after = ipc_condition(side, irq);
    const oracle_parts queue = of(irq == IF_SEND ? side : side->peer, QUEUE);
    oracle_apply(side->notes, before && after ? IPC_23 : IPC_22, unset(side, irq),
                 queue | oracle_doubts(side->notes, of(side, CONTROL | irq)));
    if (after && !before) {
        side->requests |= irq;
        if (!(side->control & CNT_ENABLE)) {
            oracle_cite(side->notes, IPC_27);
        }
    }
}

/* IPC-24 to IPC-26b name the cases of a CNT write, and each comes out as IPC-22 says. */
void ipc_raise_after_control(cpu_side *own, const cpu_side *before, bool flushed) {
    const oracle_parts send = unset(own, IF_SEND), receive = unset(own, IF_RECV);
    ipc_raise_on_edge(own, IF_SEND, ipc_condition(before, IF_SEND));
    ipc_raise_on_edge(own, IF_RECV, ipc_condition(before, IF_RECV));

    const uint32_t turned_on = own->control & ~before->control;
    if ((turned_on & CNT_RECV_IRQ) && own->peer->queued != 0) {
        oracle_keep(own->notes, IPC_24, receive, 0);
    }
    if ((turned_on & CNT_SEND_IRQ) && before->queued == 0) {
        oracle_keep(own->notes, IPC_24, send, 0);
    } else if (flushed && (before->control & own->control & CNT_SEND_IRQ)) {
        oracle_keep(own->notes, IPC_25, send, 0);
    } else if (flushed && (turned_on & CNT_SEND_IRQ)) {
        oracle_keep(own->notes, IPC_26, send, 0);
    } else if (flushed && (before->control & CNT_SEND_IRQ)) {
        oracle_keep(own->notes, IPC_26B, send, 0);
    }
}

uint32_t ipc_collect_requests(cpu_side *side) {
    oracle_notes *notes = side->notes;
    const uint32_t requests = side->requests;
    oracle_claim(notes, IPC_22, UINT32_MAX, 0);
    oracle_claim_stored(notes, IF_SYNC, of(side, IF_SYNC), 0);
    oracle_claim_stored(notes, IF_SEND, of(side, IF_SEND), 0);
    oracle_claim_stored(notes, IF_RECV, of(side, IF_RECV), 0);

    /* Any doubt goes with the requests. One that shows again unasked was no edge. */
    const oracle_parts edges = of(side, IF_SEND | IF_RECV);
    side->requests = 0;
    if (requests != 0 || oracle_doubts(notes, edges)) {
        oracle_mark(notes, IPC_23, edges, 0);
    }
    return requests;
}
