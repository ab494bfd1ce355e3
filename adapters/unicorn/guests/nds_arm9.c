/* ARM9: waits for the ARM7, sends it more words than a queue holds, collects the replies, and
 * interrupts it to say goodbye. */
#include "adapters/unicorn/guests/nds_registers.h"

void nds_arm9(void);

GUEST_ENTRY void nds_arm9(void) {
    IPCFIFOCNT = ENABLE | FLUSH;
    while ((IPCSYNC & 0xF) != 7) {
    }
    uint32_t sent = 0;
    for (uint32_t received = 0; received < GUEST_IPC_WORDS;) {
        uint16_t cnt = IPCFIFOCNT;
        if (!(cnt & RECV_EMPTY)) {
            GUEST_REPORT_WORDS[IPC_REPLIES + received++] = IPCFIFORECV;
        } else if (cnt & SEND_FULL) {
            GUEST_REPORT_WORDS[IPC_STALLS]++;
        } else if (sent < GUEST_IPC_WORDS) {
            IPCFIFOSEND = 0x01020300 + sent++;
        }
    }
    GUEST_REPORT_WORDS[IPC_FINAL_CNT] = IPCFIFOCNT;
    IPCSYNC = SYNC_REQUEST;
}
