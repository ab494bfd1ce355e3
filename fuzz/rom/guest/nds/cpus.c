/* How the ARM9 acts as either CPU. */
#include "fuzz/rom/guest/nds/both.h"
#include "fuzz/rom/guest/report.h"

/* Many frames, for an emulator that runs its CPUs in long turns. */
#define ARM7_PATIENCE 500000
#define JOB_PATIENCE (100 * ARM7_PATIENCE)

static uint32_t ask_arm7(uint32_t request, uint32_t address, uint32_t width, uint32_t value) {
    MAILBOX->address = address;
    MAILBOX->width = width;
    MAILBOX->value = value;
    MAILBOX->request = request;
    uint32_t patience = request == REQUEST_JOB ? JOB_PATIENCE : ARM7_PATIENCE;
    for (uint32_t polls = 0; MAILBOX->request != REQUEST_NONE; polls++) {
        if (polls == patience) {
            report_stop("the ARM7 does not answer");
        }
    }
    return MAILBOX->value;
}

uint32_t cpu_read(uint32_t cpu, uint32_t address, uint32_t width) {
    return cpu == ARM9 ? bus_read(address, width) : ask_arm7(REQUEST_READ, address, width, 0);
}

void cpu_write(uint32_t cpu, uint32_t address, uint32_t width, uint32_t value) {
    if (cpu == ARM9) {
        bus_write(address, width, value);
    } else {
        ask_arm7(REQUEST_WRITE, address, width, value);
    }
}

uint32_t arm7_run(struct job *job) {
    return ask_arm7(REQUEST_JOB, (uintptr_t)job, 0, 0);
}
