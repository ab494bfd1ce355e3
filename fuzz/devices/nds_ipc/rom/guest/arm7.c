/* The ARM7 only performs the accesses that the ARM9 asks for. */
#include "fuzz/devices/nds_ipc/rom/guest/both.h"

ARM_ENTRY("", arm7_start);

_Noreturn void arm7_start(void) {
    bus_write(INTERRUPT_MASTER_ENABLE, 32, 0);
    for (;;) {
        uint32_t request = MAILBOX->request;
        if (request == REQUEST_NONE) {
            continue;
        }
        if (request == REQUEST_READ) {
            MAILBOX->value = bus_read(MAILBOX->address, MAILBOX->width);
        } else {
            bus_write(MAILBOX->address, MAILBOX->width, MAILBOX->value);
        }
        MAILBOX->request = REQUEST_NONE;
    }
}
