/* Counts its boots in the save chip. Then the CPUs take turns with the card for ever, passing the
 * turn through the IPC queues. A lost word, DMA request or interrupt stops the count of rounds. */
#include "adapters/melonds/guests/card.h"

static volatile uint32_t *buffer_of(uint32_t cpu) {
    return (volatile uint32_t *)(0x02210000U + 0x1000 * cpu);
}

/* melonDS's JIT takes its shortcut when the base is a constant in a register of its own. */
static uint32_t read_port(void) {
    uint32_t word;
    __asm__ volatile("mov r12, #0x04100000\n ldr %0, [r12, #0x10]" : "=r"(word) : : "r12");
    return word;
}

static void poll(volatile uint32_t *to) {
    for (uint32_t status = BUSY; status & BUSY;) {
        status = ROMCTRL;
        if (status & DRQ) {
            *to++ = read_port();
        }
    }
}

static void arm_dma(uint32_t cpu) {
    DMA0SAD = (uintptr_t)&CARD_DATA;
    DMA0DAD = (uintptr_t)buffer_of(cpu);
    DMA0CNT = cpu == ARM9 ? 0xAF000001 : 0xA7000001;
}

/* It waits on IF, so that no access of its own prompts the controller. */
static void judge(uint32_t cpu, uint32_t way, uint32_t first_word, uint32_t count) {
    while (!(IF & CARD_IRQ)) {
    }
    IF = CARD_IRQ;
    DMA0CNT = 0;
    uint32_t differences = ROMCTRL & (BUSY | DRQ);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t expected = way == GUEST_NOT_OWNER ? UINT32_MAX : pattern[first_word + i];
        differences |= buffer_of(cpu)[i] ^ expected;
        buffer_of(cpu)[i] = 0;
    }
    ++*(differences ? &REPORT->wrong : &REPORT->right[cpu][way]);
}

static void read_as_owner(uint32_t cpu) {
    start_read(0x80, READ_200H);
    poll(buffer_of(cpu));
    judge(cpu, GUEST_POLLED, 0x80, 0x80);

    arm_dma(cpu);
    start_read(0, READ_1000H);
    judge(cpu, GUEST_DMA_ARMED_FIRST, 0, 0x400);

    start_read(0x100, READ_200H);
    while (!(ROMCTRL & DRQ)) {
    }
    arm_dma(cpu);
    judge(cpu, GUEST_DMA_ARMED_LATE, 0x100, 0x80);

    start_read(0, READ_NOTHING);
    judge(cpu, GUEST_NO_DATA, 0, 0);
}

static void read_as_bystander(uint32_t cpu) {
    start_read(0, READ_200H);
    poll(buffer_of(cpu));
    judge(cpu, GUEST_NOT_OWNER, 0, 0x80);
}

/* One command to the save chip, of up to four bytes, first in the low bits. */
static void spi(uint32_t bytes, uint32_t count) {
    for (; count > 0; count--, bytes >>= 8) {
        AUXSPICNT = count > 1 ? 0xA040 : 0xA000;
        AUXSPIDATA = (uint8_t)bytes;
        while (AUXSPICNT & 0x80) {
        }
    }
}

static void count_boot(void) {
    enum { WRITE = 0x02, READ = 0x03, WRITE_ENABLE = 0x06, ADDRESS = GUEST_SAVE_OFFSET << 16 };
    spi(READ | ADDRESS, 4);
    uint32_t boots = (uint8_t)~AUXSPIDATA + 1U;
    spi(WRITE_ENABLE, 1);
    spi(WRITE | ADDRESS | ~boots << 24, 4);
    REPORT->boots = boots;
}

/* melonDS's direct boot leaves the card to the ARM7. */
IN_ARM7_RAM void arm7_main(void) {
    enable_queues();
    count_boot();
    for (uint32_t round = 0;; round = await_word()) {
        read_as_owner(ARM7);
        IPCFIFOSEND = round + 1;
        await_word();
        read_as_bystander(ARM7);
        IPCFIFOSEND = 0;
    }
}

void arm9_main(void) {
    enable_queues();
    for (;;) {
        uint32_t round = await_word();
        read_as_bystander(ARM9);
        EXMEMCNT &= ~ARM7_OWNS_CARD;
        read_as_owner(ARM9);
        IPCFIFOSEND = 0;
        await_word();
        EXMEMCNT |= ARM7_OWNS_CARD;
        REPORT->rounds = round;
        IPCFIFOSEND = round;
    }
}
