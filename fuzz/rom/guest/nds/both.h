/* What the two CPUs share. The ARM9 runs the trace, and asks the ARM7 for each of its accesses
 * through main RAM, so that their order does not depend on the device under test. */
#ifndef FERRY_FUZZ_ROM_GUEST_NDS_BOTH_H
#define FERRY_FUZZ_ROM_GUEST_NDS_BOTH_H

#include "fuzz/rom/guest/bus.h"
#include "fuzz/rom/guest/nds/memory_map.h"

enum { ARM9, ARM7, CPUS };
enum { REQUEST_NONE, REQUEST_READ, REQUEST_WRITE, REQUEST_JOB };

/* Part of the ARM9's image, so it is all zeros before either CPU starts. */
typedef struct mailbox {
    uint32_t request; /* set last by the ARM9, cleared last by the ARM7 */
    uint32_t address;
    uint32_t width;
    uint32_t value;
} mailbox;

#define MAILBOX ((volatile mailbox *)(NDS_ARM9_BASE + ROM_MAILBOX_OFFSET))

#define INTERRUPT_MASTER_ENABLE 0x04000208
#define INTERRUPT_FLAGS 0x04000214

/* For work that one CPU must do by itself. A ROM that has any links this into both programs. */
struct job;
uint32_t job_run(uint32_t cpu, struct job *job);

/* The ARM9 calls these. */
uint32_t cpu_read(uint32_t cpu, uint32_t address, uint32_t width);
void cpu_write(uint32_t cpu, uint32_t address, uint32_t width, uint32_t value);
uint32_t arm7_run(struct job *job);

/* The entry point: system mode with interrupts off, then `setup`, a stack, and `start`. */
#define ARM_ENTRY(setup, start)                                                                    \
    __asm__(".pushsection .entry, \"ax\"\n"                                                        \
            ".global guest_entry\n"                                                                \
            "guest_entry: msr cpsr_c, #0xDF\n" setup "ldr sp, =guest_stack_top\n"                  \
            "b " #start "\n"                                                                       \
            ".ltorg\n"                                                                             \
            ".popsection")

#endif
