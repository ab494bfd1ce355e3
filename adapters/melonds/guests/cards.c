/* Goes once through the protocol of the card that its game code names, as drivers do. It judges
 * nothing: a test gives it a header, records it, and has the oracle judge the recording. */
#include "adapters/melonds/guests/hardware.h"

#define HEADER8(offset) (*(volatile uint8_t *)(0x027FFE00U + (offset)))
#define HEADER16(offset) (*(volatile uint16_t *)(0x027FFE00U + (offset)))

#define NO_DATA 0xA0586000U
#define READ_BLOCK 0xA1586000U
#define READ_WORD 0xA7586000U
#define WRITE_BLOCK 0xE1586000U
#define BUSY 0x80000000U
#define DRQ 0x00800000U
#define WRITING 0x40000000U
#define ARM7_OWNS_CARD 0x0800U

enum { READ = 0xB7, CHIP_ID = 0xB8, SD_READ = 0xC0 };

/* Returns the last word read. The words written count up from `first_word`. */
static uint32_t transfer(uint32_t opcode, uint32_t address, uint32_t control, uint32_t first_word) {
    uint32_t word = first_word;
    AUXSPICNT = 0x8000;
    CARD_COMMAND(0) = (uint8_t)opcode;
    for (uint32_t i = 0; i < 4; i++) {
        CARD_COMMAND(1 + i) = (uint8_t)(address >> (24 - 8 * i));
    }
    ROMCTRL = control;
    for (uint32_t status = BUSY; status & BUSY;) {
        status = ROMCTRL;
        if ((status & DRQ) && (control & WRITING)) {
            CARD_DATA = word++;
        } else if (status & DRQ) {
            word = CARD_DATA;
        }
    }
    return word;
}

static void read_block(uint32_t address) {
    transfer(READ, address, READ_BLOCK, 0);
}

/* Sends the bytes of a string at 1 MHz, then `replies` zeros, and releases the chip. */
#define SPI(bytes, replies) spi(bytes, sizeof(bytes) - 1, replies)

static void spi(const char *bytes, uint32_t count, uint32_t replies) {
    for (uint32_t i = 0; i < count + replies; i++) {
        AUXSPICNT = i + 1 < count + replies ? 0xA042 : 0xA002;
        AUXSPIDATA = i < count ? (uint8_t)bytes[i] : 0;
        while (AUXSPICNT & 0x80) {
        }
        if (i >= count) {
            (void)AUXSPIDATA;
        }
    }
}

static void use_infrared(void) {
    SPI("\x08", 1);
    SPI("\x00\x06", 0);
    SPI("\x00\x05", 1);
    SPI("\x00\x0A\x01\x23\x40save", 0);
    SPI("\x00\x05", 1);
    SPI("\x02\x06", 0); /* a packet, which the flash chip must not take for a command */
    SPI("\x00\x05", 1);
    SPI("\x00\x03\x01\x23\x3E", 8);
    SPI("\x01", 1);
}

enum { NAND_FILL = 0x81, NAND_STORE = 0x82, NAND_EMPTY = 0x84, NAND_ENABLE = 0x85 };
enum { NAND_DISABLE = 0x87, NAND_CLOSE = 0x8B, NAND_OPEN = 0xB2, NAND_STATUS = 0xD6 };

static void command(uint32_t opcode) {
    transfer(opcode, 0, NO_DATA, 0);
}

static void await_nand(void) {
    while (!(transfer(NAND_STATUS, 0, READ_WORD, 0) & 0x20)) {
    }
}

static void fill_page(uint32_t address) {
    command(NAND_ENABLE);
    await_nand();
    for (uint32_t block = 0; block < 4; block++) {
        transfer(NAND_FILL, address, WRITE_BLOCK, 0x5A000000 + 0x80 * block);
    }
}

static void use_nand(void) {
    const uint32_t save_area = HEADER16(0x96) * 0x20000U;
    const uint32_t page = save_area + 0x20800;
    await_nand();
    read_block(save_area - 0x200);
    read_block(save_area);

    transfer(NAND_OPEN, page, NO_DATA, 0);
    fill_page(page);
    command(NAND_STORE);
    await_nand();
    command(NAND_EMPTY);
    fill_page(page + 0x800);
    command(NAND_EMPTY);
    command(NAND_STORE);
    await_nand();
    read_block(page + 0x600);
    read_block(page + 0x800);

    command(NAND_ENABLE);
    command(NAND_DISABLE);
    await_nand();
    command(NAND_CLOSE);
    read_block(0x8000);
}

IN_ARM7_RAM void arm7_main(void) {
    for (;;) {
        HALTCNT = 0x80;
    }
}

void arm9_main(void) {
    EXMEMCNT &= ~ARM7_OWNS_CARD;
    transfer(CHIP_ID, 0, READ_WORD, 0);
    const uint32_t dsi_area = HEADER16(0x92) * 0x80000U;
    if (dsi_area) {
        read_block(dsi_area - 0x200);
        read_block(dsi_area);
        read_block(dsi_area + 0x3000);
    }
    if (HEADER16(0x96)) {
        use_nand();
    } else if (HEADER8(0x0C) == 'I') {
        use_infrared();
    } else if (HEADER8(0x0C) == '#') {
        transfer(SD_READ, 0, READ_BLOCK, 0);
    } else {
        SPI("\x03\x00\x00", 4);
    }
    REPORT->rounds = 1;
    for (;;) {
    }
}
