/* The whole model: each CPU's half of the controller, and what is in the slot. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_SLOT_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_SLOT_H

#include "fuzz/devices/nds_card/oracle/infrared.h"
#include "fuzz/devices/nds_card/oracle/nand.h"
#include "fuzz/devices/nds_card/oracle/save_chip.h"
#include "fuzz/oracle/lanes.h"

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
enum { IGNORE_WR_OFF, IGNORE_WR_ON, IGNORE_WR_ROM_READS };
enum { IF_DONE = 1 << 19, IF_REMOVED = 1 << 20 };

typedef struct rom_transfer {
    bool running;
    bool writing;
    bool connected;
    uint32_t control;   /* ROMCTRL as captured */
    uint32_t words;     /* its length */
    uint32_t moved;     /* words that have arrived, or have started onto the bus */
    uint32_t countdown; /* cycles until the bus has done its next thing; 0 if it waits */
    card_word buffer[BUFFER_WORDS]; /* oldest first */
    uint32_t buffered;
    bool word_queued; /* in a write transfer */
} rom_transfer;

/* What each CPU has to itself (CARD-10). */
typedef struct slot_side {
    oracle_notes *notes;
    uint32_t cpu;
    uint32_t spi_control;         /* the stored bits of AUXSPICNT */
    uint32_t spi_countdown;       /* cycles for which it stays busy */
    uint32_t spi_doubt_countdown; /* and for which another device may differ on that (CARD-55c) */
    uint8_t reply;
    uint32_t rom_control; /* the stored bits of ROMCTRL */
    uint32_t command[2];
    uint32_t seeds[3]; /* SEED0, SEED1, then SEED0H and SEED1H in one word */
    uint32_t remembered;
    uint32_t outgoing;
    rom_transfer transfer;
    uint32_t requests; /* IF bits that the host has yet to take */
} slot_side;

typedef struct card_slot {
    oracle_notes notes;
    bool boots_cold;
    bool has_key2;
    uint32_t ignore_wr;
    ferry_time clock;
    uint32_t owner;
    bool inserted;
    slot_side sides[CPU_COUNT];
    key2_stream key2;
    bool key2_has_rested; /* in a transfer since its load, where another may step (CARD-38b) */
    uint32_t dma_words;
    uint32_t dma_sum;
    uint32_t dma_cycles;
    save_span flushed;
    rom_card card;
    save_memory save;
    save_chip chip;
    infrared_controller infrared;
} card_slot;

static inline bool owns_slot(const card_slot *slot, const slot_side *side) {
    return side->cpu == slot->owner;
}

/* This CPU's, of parts that each CPU has. */
static inline oracle_parts own(const slot_side *side, oracle_parts parts) {
    return parts & ARM9_PARTS << side->cpu;
}

/* The byte at 040001A8. */
static inline uint8_t first_command_byte(const slot_side *side) {
    return byte_of(side->command[0], 0);
}

/* The sections of the page, each in the file that its functions are named for. `mask` has FF in
 * each byte that an access covers. */

uint32_t registers_read(card_slot *slot, slot_side *side, uint32_t address, uint32_t width);
void registers_write(card_slot *slot, slot_side *side, uint32_t address, uint32_t width,
                     uint32_t value);

bool ownership_connects(card_slot *slot, const slot_side *side);
void ownership_change(card_slot *slot, uint32_t cpu);
void ownership_move_card(card_slot *slot, bool inserted);

/* CARD-21 */
bool transfer_has_disputed_gap(const rom_transfer *transfer);
void transfer_start(card_slot *slot, slot_side *side);
void transfer_abandon(card_slot *slot, slot_side *side);
/* The part that decided the word that a port read would take. */
oracle_parts transfer_oldest_word(const slot_side *side);
uint32_t transfer_read_port(slot_side *side, uint32_t mask);
void transfer_write_port(card_slot *slot, slot_side *side, uint32_t mask, uint32_t value);
/* Claims `bits` as showing DRQ. */
bool transfer_read_drq(const slot_side *side, uint32_t bits);
void transfer_pass_time(card_slot *slot, slot_side *side, ferry_time cycles);

void scrambler_load_seeds(card_slot *slot, slot_side *side);
/* `dummy_clocks` will follow the command. */
void scrambler_send_command(card_slot *slot, slot_side *side, uint32_t dummy_clocks);
/* Whether this CPU's transfer steps either generator. */
bool scrambler_is_stepping(const card_slot *slot, const slot_side *side);
/* Clocks on which the card sends nothing: a clocked gap, or written data. */
void scrambler_clock(card_slot *slot, const slot_side *side, uint32_t clocks);
card_word scrambler_receive_word(card_slot *slot, const slot_side *side);
void scrambler_cut_short(card_slot *slot, slot_side *side);

void spi_write_data(card_slot *slot, slot_side *side, uint8_t byte);
/* Claims the byte as a read of `lanes` shows it. */
uint8_t spi_read_data(const slot_side *side, access_lanes lanes);
void spi_write_control(card_slot *slot, slot_side *side, uint32_t stored);
bool spi_card_is_selected(const card_slot *slot);
/* For a step that would show whether the card has taken the latest byte yet. */
void spi_rely_on_byte(card_slot *slot);
void spi_release_card(card_slot *slot);
void spi_lose_power(card_slot *slot);

void services_dma(card_slot *slot, slot_side *side, uint32_t count);
void services_flush(card_slot *slot);
void services_move_clock(card_slot *slot, ferry_time cycles);

#endif
