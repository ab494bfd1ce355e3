/* The DS registers that the guest programs use. One build of a function serves both CPUs. */
#ifndef FERRY_MELONDS_GUESTS_HARDWARE_H
#define FERRY_MELONDS_GUESTS_HARDWARE_H

#include "adapters/melonds/guests/report.h"

#define IO8(offset) (*(volatile uint8_t *)(0x04000000U + (offset)))
#define IO16(offset) (*(volatile uint16_t *)(0x04000000U + (offset)))
#define IO32(offset) (*(volatile uint32_t *)(0x04000000U + (offset)))

#define DISPCNT IO32(0x000)
#define DISPSTAT IO16(0x004)
#define DMA0SAD IO32(0x0B0)
#define DMA0DAD IO32(0x0B4)
#define DMA0CNT IO32(0x0B8)
#define TM0CNT IO32(0x100)
#define IPCFIFOCNT IO16(0x184)
#define IPCFIFOSEND IO32(0x188)
#define AUXSPICNT IO16(0x1A0)
#define AUXSPIDATA IO8(0x1A2)
#define ROMCTRL IO32(0x1A4)
#define CARD_COMMAND(index) IO8(0x1A8 + (index))
#define EXMEMCNT IO16(0x204)
#define IME IO32(0x208)
#define IE IO32(0x210)
#define IF IO32(0x214)
#define VRAMCNT_A IO8(0x240)
#define HALTCNT IO8(0x301)
#define IPCFIFORECV IO32(0x100000)
#define CARD_DATA IO32(0x100010)

#define REPORT ((volatile guest_report *)GUEST_REPORT_ADDRESS)
#define MODE (*(volatile uint32_t *)GUEST_MODE_ADDRESS)
#define IN_ARM7_RAM __attribute__((section(".arm7")))

/* Marks the object as ARMv5, or lld warns about BLX, which only Thumb code would need. */
__asm__(".eabi_attribute Tag_CPU_arch, 4");

enum { ARM9, ARM7 };

static inline void enable_queues(void) {
    IPCFIFOCNT = 0x8000;
}

static inline uint32_t await_word(void) {
    while (IPCFIFOCNT & 0x100) {
    }
    return IPCFIFORECV;
}

#endif
