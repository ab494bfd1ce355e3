#include "guest.h"

#include <inttypes.h>
#include <stdio.h>

#define ARM9 FERRY_NDS_ARM9
#define ARM7 FERRY_NDS_ARM7

/* The ARM9 reads 200h bytes from 8000h by DMA, and sleeps until the interrupt. */
static void load_block(console *c) {
    const uint32_t buffer = MAIN_RAM + 0x10000;
    uint32_t cycles = 0;
    console_write(c, ARM9, DMA_DESTINATION, 32, buffer);
    console_write(c, ARM9, DMA_CONTROL, 32, 0xAF000001);
    console_write(c, ARM9, FERRY_NDS_CARD_AUXSPICNT, 16, 0xC000);
    console_write(c, ARM9, FERRY_NDS_CARD_COMMAND, 32, 0x800000B7);
    console_write(c, ARM9, FERRY_NDS_CARD_ROMCTRL, 32, 0xA1586000);
    for (; !(console_read(c, ARM9, INTERRUPT_FLAGS, 32) & FERRY_NDS_CARD_IRQ_DONE); cycles++) {
        console_run(c, 1);
    }
    console_write(c, ARM9, DMA_CONTROL, 32, 0);
    printf("block: %08" PRIX32 " to %08" PRIX32 ", in %" PRIu32 " cycles\n",
           console_read(c, ARM9, buffer, 32), console_read(c, ARM9, buffer + 0x1FC, 32), cycles);
}

/* Sends one command to the save chip, and returns the last reply. */
static uint8_t save_command(console *c, const uint8_t *bytes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        console_write(c, ARM7, FERRY_NDS_CARD_AUXSPICNT, 16, i + 1 < count ? 0xA040 : 0xA000);
        console_write(c, ARM7, FERRY_NDS_CARD_AUXSPIDATA, 8, bytes[i]);
        while (console_read(c, ARM7, FERRY_NDS_CARD_AUXSPICNT, 16) &
               FERRY_NDS_CARD_AUXSPICNT_BUSY) {
            console_run(c, 8);
        }
    }
    return (uint8_t)console_read(c, ARM7, FERRY_NDS_CARD_AUXSPIDATA, 8);
}

/* The ARM7 counts the times played, at 0123h in an EEPROM of 8 KiB. A blank byte is FF. */
static void count_this_game(console *c) {
    console_write(c, ARM9, EXMEMCNT, 16, EXMEMCNT_CARD_TO_ARM7);
    uint8_t before = (uint8_t)(save_command(c, (const uint8_t[]){0x03, 0x01, 0x23, 0x00}, 4) + 1);
    save_command(c, (const uint8_t[]){0x06}, 1);
    save_command(c, (const uint8_t[]){0x02, 0x01, 0x23, before}, 4);
    printf("played %d times before\n", before);
}

void guest_play(console *c) {
    printf("chip ID: %08" PRIX32 "\n", console_read(c, ARM9, 0x027FFC00, 32));
    console_run(c, FRAME_CYCLES - 1000); /* so that the clock is wound back during the block */
    load_block(c);
    count_this_game(c);
}
