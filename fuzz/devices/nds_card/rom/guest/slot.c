#include "fuzz/devices/nds_card/rom/guest/slot.h"

#define EXMEMCNT 0x04000204

enum { ARM7_OWNS_SLOT = 0x800 };
/* Cycles: longer than gap2, and than both gaps. */
enum { SHORT_REST = 1200, LONG_REST = 70000 };

job slot_job;

uint32_t slot_run(uint32_t cpu, job_kind kind, uint32_t count, uint32_t romctrl) {
    slot_job.kind = kind;
    slot_job.count = count;
    slot_job.romctrl = romctrl;
    return cpu == ARM9 ? job_run(ARM9, &slot_job) : arm7_run(&slot_job);
}

void slot_give_to(uint32_t cpu) {
    uint32_t others = bus_read(EXMEMCNT, 16) & ~(uint32_t)ARM7_OWNS_SLOT;
    bus_write(EXMEMCNT, 16, cpu == ARM7 ? others | ARM7_OWNS_SLOT : others);
}

void slot_command(uint32_t cpu, uint32_t first_byte, uint32_t address) {
    cpu_write(cpu, AUXSPICNT, 16, SLOT_ENABLE);
    cpu_write(cpu, COMMAND, 8, first_byte);
    for (uint32_t i = 1; i < 8; i++, address <<= 8) {
        cpu_write(cpu, COMMAND + i, 8, address >> 24);
    }
}

bool slot_read(uint32_t cpu, uint32_t first_byte, uint32_t address, uint32_t romctrl) {
    uint32_t count = (romctrl & READ_A_WORD) == READ_A_WORD ? 1 : BLOCK_WORDS;
    slot_command(cpu, first_byte, address);
    bool came = slot_run(cpu, JOB_READ, count, romctrl) == count;
    if (cpu_read(cpu, ROMCTRL, 32) & (ROMCTRL_BUSY | ROMCTRL_DRQ)) {
        slot_run(cpu, JOB_DRAIN, SHORT_REST, 0);
    }
    return came;
}

static void clean_cpu(uint32_t cpu, uint32_t needs) {
    slot_run(cpu, JOB_DRAIN, needs & NEEDS_LONG_REST ? LONG_REST : SHORT_REST, 0);
    slot_command(cpu, 0, 0);
    cpu_write(cpu, SEEDS, 32, 0);
    cpu_write(cpu, SEEDS + 4, 32, 0);
    cpu_write(cpu, SEEDS + 8, 16, 0);
    cpu_write(cpu, SEEDS + 10, 16, 0);
    cpu_write(cpu, INTERRUPT_FLAGS, 32, IF_DONE);
}

void slot_clean(uint32_t needs) {
    /* The card would be reset if it went to a CPU that had not set RESB (CARD-12), so each is
     * cleaned before it is given the slot. */
    clean_cpu(ARM9, needs);
    if (needs & NEEDS_ARM7) {
        clean_cpu(ARM7, needs);
        /* An emulator may ignore the CPU that does not own the slot. */
        slot_give_to(ARM7);
        clean_cpu(ARM7, 0);
        slot_give_to(ARM9);
        clean_cpu(ARM9, 0);
    }
}

void slot_forget_key(void) {
    cpu_write(ARM9, ROMCTRL, 32, ROMCTRL_RELEASE | ROMCTRL_LOAD_SEEDS);
    cpu_write(ARM9, ROMCTRL, 32, ROMCTRL_RELEASE);
}
