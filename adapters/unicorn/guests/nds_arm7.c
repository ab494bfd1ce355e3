/* ARM7: answers each word with three times it, and looks at the queue only when IF says to. */
#include "adapters/unicorn/guests/nds_registers.h"

void nds_arm7(void);

GUEST_ENTRY void nds_arm7(void) {
    IPCFIFOCNT = ENABLE | FLUSH | RECV_IRQ_ENABLE;
    IPCSYNC = SYNC_IRQ_ENABLE | 7 << 8;
    for (uint32_t answered = 0; answered < GUEST_IPC_WORDS;) {
        await_irq(IRQ_RECV_READY);
        for (; !(IPCFIFOCNT & RECV_EMPTY); answered++) {
            while (IPCFIFOCNT & SEND_FULL) {
            }
            IPCFIFOSEND = 3 * IPCFIFORECV;
        }
    }
    await_irq(IRQ_SYNC);
    GUEST_REPORT_WORDS[IPC_FINAL_CNT] = IPCFIFOCNT;
}
