/* For walk_test.py: faults that each need one rare state, chosen by PLANTED_FAULT. The linker's
 * --wrap puts this in front of the device's write. */
#include "ferry/nds_ipc.h"

#include <stdlib.h>
#include <string.h>

typedef void writer(ferry_nds_ipc *ipc, ferry_nds_cpu cpu, uint32_t address, uint32_t width,
                    uint32_t value);
writer real_write __asm__("__real_ferry_nds_ipc_write");
writer faulty_write __asm__("__wrap_ferry_nds_ipc_write");

static const char *fault;

__attribute__((constructor)) static void choose_fault(void) {
    fault = getenv("PLANTED_FAULT");
}

static bool has(const ferry_nds_ipc *ipc, ferry_nds_cpu cpu, uint32_t depth, uint32_t cnt) {
    const struct ferry_nds_ipc_side *side = &ipc->sides[cpu];
    return side->arrived - side->removed == depth && side->cnt == cnt;
}

static void spoil(ferry_nds_ipc *ipc, const ferry_nds_ipc *before, uint32_t address) {
    struct ferry_nds_ipc_side *arm7 = &ipc->sides[FERRY_NDS_ARM7];
    if (strcmp(fault, "keeps-last") == 0 &&
        has(before, FERRY_NDS_ARM9, 16, FERRY_NDS_IPC_CNT_ERROR) &&
        has(before, FERRY_NDS_ARM7, 16, FERRY_NDS_IPC_CNT_RECV_IRQ_ENABLE)) {
        arm7->last = before->sides[FERRY_NDS_ARM7].last;
    }
    /* No register shows this one until the queue has been read out. */
    if (strcmp(fault, "drops-word") == 0 && address == FERRY_NDS_IPC_SYNC + 3 &&
        has(before, FERRY_NDS_ARM9, 9, FERRY_NDS_IPC_CNT_SEND_IRQ_ENABLE) &&
        has(before, FERRY_NDS_ARM7, 9, FERRY_NDS_IPC_CNT_ERROR)) {
        arm7->arrived--;
    }
    if (strcmp(fault, "loses-request") == 0 && ipc->irq[0] != before->irq[0]) {
        ipc->irq[0] &= ~before->irq[0];
    }
}

void faulty_write(ferry_nds_ipc *ipc, ferry_nds_cpu cpu, uint32_t address, uint32_t width,
                  uint32_t value) {
    if (!fault || width != 8) {
        real_write(ipc, cpu, address, width, value);
        return;
    }
    ferry_nds_ipc before = *ipc;
    real_write(ipc, cpu, address, width, value);
    spoil(ipc, &before, address);
}
