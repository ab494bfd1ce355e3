/* The whole model: each CPU's half of the controller, and what is in the slot. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_SLOT_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_SLOT_H

#include "fuzz/devices/nds_card/oracle/rom_card.h"
#include "fuzz/devices/nds_card/oracle/save_chip.h"

/* CARD-02 */
#define SPI_RATE 0x0003U
#define SPI_HOLD 0x0040U
#define SPI_BUSY 0x0080U
#define SPI_MODE 0x2000U
#define SPI_TRANSFER_IRQ 0x4000U
#define SPI_SLOT_ENABLE 0x8000U
#define SPI_STORED 0xE043U

/* CARD-03 */
#define ROM_GAP1 0x00001FFFU
#define ROM_DESCRAMBLE_DATA 0x00002000U
#define ROM_RUN_KEY2 0x00004000U
#define ROM_LOAD_SEEDS 0x00008000U
#define ROM_GAP2 0x003F0000U
#define ROM_SCRAMBLE_COMMAND 0x00400000U
#define ROM_DRQ 0x00800000U
#define ROM_LENGTH 0x07000000U
#define ROM_SLOW_CLOCK 0x08000000U
#define ROM_CLOCK_GAPS 0x10000000U
#define ROM_RESB 0x20000000U
#define ROM_WRITE 0x40000000U
#define ROM_BUSY 0x80000000U
#define ROM_STORED 0xFF7F7FFFU

enum { CPU_COUNT = 2, BUFFER_WORDS = 2 };

typedef struct bus_word {
    explained bytes[4];
    bool was_second; /* it arrived behind an unread word */
} bus_word;

typedef struct rom_transfer {
    bool running;
    bool writing;
    explained connected;           /* if it is not, the rule behind its FF bytes */
    uint32_t control;              /* ROMCTRL as captured */
    uint32_t words;                /* its length */
    uint32_t moved;                /* words that have arrived, or have started onto the bus */
    uint32_t countdown;            /* cycles until the bus has done its next thing; 0 if it waits */
    bus_word buffer[BUFFER_WORDS]; /* oldest first */
    uint32_t buffered;
    bool word_queued; /* in a write transfer */

    /* For blame alone. */
    uint32_t drq_why;
    uint32_t busy_why;
    uint32_t pace_why; /* for when the next word arrives */
    uint32_t key2_why;
    uint32_t doubt; /* a disputed rule that the whole transfer rests on, else an everyday one */
    ferry_time word_came_at; /* when the oldest word came to the front of the buffer */
} rom_transfer;

typedef struct slot_side {
    explained spi_control;   /* the stored bits of AUXSPICNT */
    explained spi_countdown; /* cycles for which it stays busy */
    spi_reply reply;
    explained rom_control; /* the stored bits of ROMCTRL */
    uint32_t resb_why;
    uint8_t command[COMMAND_BYTES];
    uint8_t seeds[12]; /* in the order of their addresses */
    uint32_t seeds_why;
    explained remembered;
    uint32_t outgoing;
    rom_transfer transfer;
    uint32_t next_doubt; /* another device may still be busy with the transfer before */
    explained done_irq;
    explained removal_irq;
} slot_side;

typedef struct card_slot {
    oracle_notes notes;
    bool boots_cold;
    bool has_key2;
    bool ignores_wr;
    ferry_time clock;
    uint32_t owner;
    bool inserted;
    slot_side sides[CPU_COUNT];
    key2_stream key2;
    uint32_t key2_why;
    uint32_t dma_words;
    explained dma_sum;
    uint32_t dma_cycles;
    save_span flushed;
    rom_card card;
    save_chip chip;
} card_slot;

static inline bool owns_slot(const card_slot *slot, const slot_side *side) {
    return side == &slot->sides[slot->owner];
}

static inline void raise_request(explained *irq, uint32_t rule) {
    *irq = (explained){true, irq->value ? irq->why : rule};
}

/* Something has happened that another device might answer with this interrupt. */
static inline void withhold_request(explained *irq, uint32_t rule) {
    if (!irq->value) {
        card_keep(&irq->why, rule);
    }
}

/* transfer.c: ROM transfers, and the console's end of KEY2 */

void transfer_load_seeds(card_slot *slot, slot_side *side);
/* Bit 31 has gone from 0 to 1, has gone from 1 to 0, or has stayed 1 through a write. */
void transfer_start(card_slot *slot, slot_side *side);
void transfer_abandon(card_slot *slot, slot_side *side);
void transfer_carry_on(card_slot *slot, slot_side *side);
void transfer_disconnect(card_slot *slot, slot_side *side);
/* The transfer must be running. */
void transfer_pass_time(card_slot *slot, slot_side *side, ferry_time cycles);
explained transfer_drq(const rom_transfer *transfer);
uint32_t transfer_busy_why(const rom_transfer *transfer);
/* `lanes` has FF in each byte that the access covers. */
bus_word transfer_read_port(card_slot *slot, slot_side *side, uint32_t lanes);
void transfer_write_port(card_slot *slot, slot_side *side, uint32_t lanes, uint32_t value);

/* spi.c: AUXSPICNT and AUXSPIDATA */

void spi_write_control(card_slot *slot, slot_side *side, uint32_t stored);
void spi_write_data(card_slot *slot, slot_side *side, uint8_t byte);
spi_reply spi_read_data(const slot_side *side);
void spi_pass_time(slot_side *side, ferry_time cycles);

/* registers.c: addresses, widths and byte lanes */

uint32_t registers_read(card_slot *slot, slot_side *side, uint32_t address, uint32_t width);
void registers_write(card_slot *slot, slot_side *side, uint32_t address, uint32_t width,
                     uint32_t value);

static inline uint32_t value_of_word(bus_word word) {
    return word.bytes[0].value | word.bytes[1].value << 8 | word.bytes[2].value << 16 |
           word.bytes[3].value << 24;
}

#endif
