/* The ARM9 loops for ever on what the JIT's literal optimisations speed up: I/O ports or globals,
 * as GUEST_MODE says. A round is 256 turns. */
#include "adapters/melonds/guests/card.h"

/* The address comes from a literal each time, as in a function that is called from afar. The JIT
 * binds the load to that address only if it goes `into` another register; compilers emit both. */
#define LOAD(instruction, into, address, sum)                                                      \
    __asm__ volatile("ldr r12, =" #address "\n " instruction " " into                              \
                     ", [r12]\n add %0, %0, " into                                                 \
                     : "+r"(sum)                                                                   \
                     :                                                                             \
                     : "r3", "r12")
#define STORE(address, value)                                                                      \
    __asm__ volatile("ldr r12, =" #address "\n str %0, [r12]" : : "r"(value) : "r12")

void arm9_main(void) {
    uint32_t mode = MODE;
    __asm__ volatile("mcr p15, 0, %0, c1, c0, 0" : : "r"(0x0005307D)); /* both caches on */
    if (mode & GUEST_USES_CARD) {
        EXMEMCNT &= ~ARM7_OWNS_CARD;
        start_read(0, READ_200H);
    }
    for (uint32_t sum = 0;; REPORT->rounds++) {
        for (uint32_t i = 0; (mode & GUEST_PORTS) && i < 256; i++) {
            LOAD("ldrh", "r3", 0x04000006, sum);  /* VCOUNT */
            LOAD("ldrh", "r12", 0x04000130, sum); /* KEYINPUT */
            LOAD("ldr", "r3", 0x04000214, sum);   /* IF */
            STORE(0x04000208, i & 1);             /* IME */
        }
        for (uint32_t i = 0; !(mode & GUEST_PORTS) && i < 256; i++) {
            LOAD("ldr", "r3", 0x02100104, sum);
            LOAD("ldrh", "r12", 0x02100208, sum);
            STORE(0x02100104, sum);
        }
    }
}

IN_ARM7_RAM void arm7_main(void) {
    for (;;) {
        HALTCNT = 0x80;
    }
}
