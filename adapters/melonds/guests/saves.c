/* The ARM7 writes a page of the save and reads it back, for ever, so a frame nearly always ends in
 * the middle of an SPI command. Each page is a round. */
#include "adapters/melonds/guests/hardware.h"

enum { READ = 0x03, WRITE_ENABLE = 0x06, EEPROM_WRITE = 0x02, FLASH_WRITE = 0x0A, PAGE = 0x20 };

static uint32_t exchange(uint32_t byte, int is_last) {
    AUXSPICNT = is_last ? 0xA001 : 0xA041;
    AUXSPIDATA = (uint8_t)byte;
    while (AUXSPICNT & 0x80) {
    }
    return AUXSPIDATA;
}

static void begin(uint32_t command, uint32_t address) {
    if (MODE & GUEST_INFRARED) {
        exchange(0, 0);
    }
    exchange(command, command == WRITE_ENABLE);
    for (int i = MODE & GUEST_FLASH ? 2 : 1; command != WRITE_ENABLE && i >= 0; i--) {
        exchange(address >> 8 * i, 0);
    }
}

IN_ARM7_RAM void arm7_main(void) {
    for (uint32_t round = 0;; REPORT->rounds = ++round) {
        uint32_t address = round % 16 * PAGE;
        begin(WRITE_ENABLE, 0);
        begin(MODE & GUEST_FLASH ? FLASH_WRITE : EEPROM_WRITE, address);
        for (uint32_t i = 0; i < PAGE; i++) {
            exchange(round + i, i == PAGE - 1);
        }
        begin(READ, address);
        for (uint32_t i = 0; i < PAGE; i++) {
            REPORT->wrong += exchange(0, i == PAGE - 1) != (uint8_t)(round + i);
        }
    }
}

void arm9_main(void) {
    __asm__ volatile("mcr p15, 0, %0, c7, c0, 4" : : "r"(0));
}
