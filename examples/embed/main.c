/* The DS's two CPUs talk through ferry's IPC block. */
#include "ferry/nds_ipc.h"

#include <stdio.h>

int main(void) {
    ferry_nds_ipc ipc; /* a plain struct: keep it wherever your console lives */
    ferry_nds_ipc_init(&ipc, NULL);

    /* Your bus passes on each guest access for which ferry_nds_ipc_decodes(address) is true. */
    ferry_nds_ipc_write16(&ipc, FERRY_NDS_ARM7, 0x04000184, 0x8400); /* on, interrupt on data */
    ferry_nds_ipc_write16(&ipc, FERRY_NDS_ARM9, 0x04000184, 0x8000); /* on */
    ferry_nds_ipc_write32(&ipc, FERRY_NDS_ARM9, 0x04000188, 0xCAFE); /* send a word */

    /* After an access, OR what was requested into each CPU's IF register. */
    unsigned requested = ferry_nds_ipc_take_irq(&ipc, FERRY_NDS_ARM7);
    unsigned word = ferry_nds_ipc_read32(&ipc, FERRY_NDS_ARM7, 0x04100000);
    printf("ARM7: IF |= %X, received %X\n", requested, word); /* IF |= 40000, received CAFE */

    /* Saved state is the same bytes on every machine, and loading checks every field. */
    uint8_t state[FERRY_NDS_IPC_STATE_SIZE];
    size_t size = ferry_nds_ipc_save(&ipc, state, sizeof state);
    ferry_error error = ferry_nds_ipc_load(&ipc, state, size);
    puts(error ? error : "saved and loaded");
    return error != NULL;
}
