/* The ARM7 only does what the ARM9 asks for. */
#include "fuzz/rom/guest/nds/both.h"

ARM_ENTRY("", arm7_start);

#pragma weak job_run

_Noreturn void arm7_start(void) {
    bus_write(INTERRUPT_MASTER_ENABLE, 32, 0);
    for (;;) {
        uint32_t request = MAILBOX->request;
        if (request == REQUEST_NONE) {
            continue;
        }
        if (request == REQUEST_READ) {
            MAILBOX->value = bus_read(MAILBOX->address, MAILBOX->width);
        } else if (request == REQUEST_WRITE) {
            bus_write(MAILBOX->address, MAILBOX->width, MAILBOX->value);
        } else {
            MAILBOX->value = job_run(ARM7, (struct job *)MAILBOX->address);
        }
        MAILBOX->request = REQUEST_NONE;
    }
}
