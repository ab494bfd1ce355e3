/* A trace's steps on the IPC block, from either CPU. */
#include "fuzz/rom/guest/nds/both.h"
#include "fuzz/rom/guest/report.h"

#define SYNC 0x04000180
#define CNT 0x04000184
#define SEND 0x04000188
#define RECV 0x04100000

enum { CNT_FLUSH = 0x0008, CNT_IDLE = 0x0101, CNT_ERROR = 0x4000, CNT_ENABLE = 0x8000 };
enum { IPC_INTERRUPTS = 0x70000, QUEUE_WORDS = 16 };

static uint32_t take_interrupts(uint32_t cpu) {
    uint32_t raised = cpu_read(cpu, INTERRUPT_FLAGS, 32) & IPC_INTERRUPTS;
    cpu_write(cpu, INTERRUPT_FLAGS, 32, raised);
    return raised;
}

bool machine_perform(const rom_step *step, uint32_t *value) {
    switch (step->action) {
    case ACTION_WRITE: cpu_write(step->port, step->address, step->width, step->value); break;
    case ACTION_READ: *value = cpu_read(step->port, step->address, step->width); break;
    default: *value = take_interrupts(step->port); break;
    }
    return true;
}

static void write_both(uint32_t address, uint32_t width, uint32_t value) {
    cpu_write(ARM9, address, width, value);
    cpu_write(ARM7, address, width, value);
}

/* A whole queue of zeros each way replaces the word last received, and whatever old words an
 * emulator's ring would give up to an empty read. */
static void scrub(void) {
    write_both(SYNC, 16, 0);
    write_both(CNT, 16, CNT_ENABLE | CNT_FLUSH);
    for (uint32_t i = 0; i < QUEUE_WORDS; i++) {
        write_both(SEND, 32, 0);
    }
    for (uint32_t i = 0; i < CPUS * QUEUE_WORDS; i++) {
        cpu_read(i % CPUS, RECV, 32);
    }
    write_both(CNT, 16, CNT_ENABLE | CNT_FLUSH | CNT_ERROR);
    write_both(CNT, 16, 0);
    write_both(INTERRUPT_FLAGS, 32, IPC_INTERRUPTS);
}

static struct watched {
    const char *name;
    rom_step read;
} watched[] = {{"arm9.SYNC", {.action = ACTION_READ, .port = ARM9, .width = 16, .address = SYNC}},
               {"arm9.CNT", {.action = ACTION_READ, .port = ARM9, .width = 16, .address = CNT}},
               {"arm7.SYNC", {.action = ACTION_READ, .port = ARM7, .width = 16, .address = SYNC}},
               {"arm7.CNT", {.action = ACTION_READ, .port = ARM7, .width = 16, .address = CNT}}};

const char *machine_begin_case(const rom_case *c) {
    (void)c;
    static bool scrubbed;
    if (!scrubbed) {
        scrub();
        scrubbed = true;
    }
    for (struct watched *w = watched; w < watched + COUNT(watched); w++) {
        machine_perform(&w->read, &w->read.value);
    }
    return 0;
}

/* An emulator may store a write of an unusual width as if to RAM, where only another such write
 * reaches it. So each write is repeated with the register's power-on value. */
static void undo_write(const rom_step *step) {
    uint32_t offset = step->address % 4;
    uint32_t power_on = step->address - offset == CNT ? CNT_IDLE : 0;
    cpu_write(step->port, step->address, step->width, power_on >> 8 * offset);
}

void machine_end_case(const rom_case *c) {
    for (const rom_place *entry = at_place(c->steps); *entry != 0; entry++) {
        if (step_at(*entry)->action == ACTION_WRITE) {
            undo_write(step_at(*entry));
        }
    }
    scrub();
    for (const struct watched *w = watched; w < watched + COUNT(watched); w++) {
        uint32_t value = 0;
        machine_perform(&w->read, &value);
        if (value != w->read.value) {
            report_leftover(w->name, &w->read, value);
        }
    }
}
