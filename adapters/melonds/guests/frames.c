/* A game's habits with hardly any use of the devices. Every frame the ARM9 redraws part of the
 * screen from main RAM and sends one word, the ARM7 mixes some sound, and both then halt. */
#include "adapters/melonds/guests/hardware.h"

#define VBLANK 1U
#define PIXELS ((volatile uint16_t *)0x06800000)
#define TEXTURE ((volatile uint16_t *)0x02100000)
#define SAMPLES ((volatile uint32_t *)0x03808000)

/* Interrupts stay masked in CPSR, so one only ends a halt. */
static void prepare(void) {
    enable_queues();
    DISPSTAT = 0x8;
    IE = VBLANK;
    IME = 1;
}

void arm9_main(void) {
    __asm__ volatile("mcr p15, 0, %0, c1, c0, 0" : : "r"(0x0005307D)); /* both caches on */
    prepare();
    VRAMCNT_A = 0x80;
    DISPCNT = 0x00020000;
    for (uint32_t frame = 1;; frame++) {
        for (uint32_t i = 0; i < 256 * 32; i++) {
            PIXELS[i] = TEXTURE[i & 0xFFF] += (uint16_t)(i + frame);
        }
        IPCFIFOSEND = frame;
        IF = VBLANK;
        __asm__ volatile("mcr p15, 0, %0, c7, c0, 4" : : "r"(0));
    }
}

IN_ARM7_RAM void arm7_main(void) {
    prepare();
    for (;;) {
        IF = VBLANK;
        HALTCNT = 0x80;
        REPORT->rounds = await_word();
        for (uint32_t i = 0; i < 4096; i++) {
            SAMPLES[i] += SAMPLES[i + 1] / 2 + i;
        }
    }
}
