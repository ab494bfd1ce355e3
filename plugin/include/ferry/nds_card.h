/* Nintendo DS gamecard bus: the slot's controller, with either ferry's own card or a cartridge of
 * the host's (ferry/nds_card_cartridge.h). The rules are in docs/spec/nds-card.md, and
 * examples/card/ is a small host.
 *
 * Pass it every access for which ferry_nds_card_decodes is true, with the time in cycles of the
 * 33.5 MHz system clock, and EXMEMCNT bit 11 through ferry_nds_card_set_owner. Then:
 *
 * Interrupts. After each call that takes a time, OR ferry_nds_card_take_irq into each CPU's IF.
 *
 * Events. Your scheduler needs no event for each word: a poll works out DRQ from the time. After a
 * write, a load or an event, schedule one event for ferry_nds_card_next_event, and in it call
 * ferry_nds_card_advance. Then every interrupt comes on time. A read never makes that time earlier.
 *
 * DMA. The request is the level ferry_nds_card_drq. While a channel waits for it, also schedule an
 * event for ferry_nds_card_words_ready(card, cpu, 1). Or move a whole block with
 * ferry_nds_card_read_words.
 *
 * Saves. ferry's save chip changes its memory all at once, when a command is complete, so you may
 * store the memory between any two calls. ferry_nds_card_take_save_changes says what has changed.
 * ferry/nds_card_save.h helps to choose the chip, and to read players' files.
 *
 * Direct boot. A host that skips the BIOS needs ferry_nds_card_chip_id and
 * ferry_nds_card_secure_area.
 *
 * Timing of a read (CARD-18 to CARD-26). The bus moves one byte a clock. A clock is 5 cycles, or 8
 * with SLOW_CLOCK. GAP1 and GAP2 are fields of ROMCTRL, and GAP2 comes again every 128 words.
 *
 *     bus      | command | GAP1 | GAP2 | word 0 | word 1 | ... | word 127 | GAP2 | word 128 | ...
 *     clocks   |    8    |      |      |   4    |   4    |     |    4     |      |    4     |
 *              ^                                ^
 *              the write that sets BUSY         DRQ rises: word 0 can be read
 *
 * The controller holds two words. With both unread the bus halts, until the guest takes one. BUSY
 * clears, and IRQ_DONE is requested if enabled, when the guest takes the last word.
 *
 * Example. With AUXSPICNT = C000h, the ARM9 writes ROMCTRL = A1586000h at cycle 1000. That asks for
 * 128 words, with a 5-cycle clock, GAP1 = 0 and GAP2 = 24.
 *
 *     cycle
 *     1000   The transfer starts. ferry_nds_card_advance returns 1180. ferry_nds_card_next_event
 *            returns FERRY_NEVER, so there is nothing to schedule.
 *     1180   Word 0 arrives: 1000 + 5 * (8 + 0 + 24 + 4). From now a poll shows DRQ.
 *     1200   Word 1 arrives, and so on every 20 cycles while the guest keeps up.
 *     3720   Word 127 arrives: 1180 + 127 * 20. Reading it clears BUSY and requests IRQ_DONE.
 *
 * If the guest reads nothing until 1300, the bus halts at 1200, and word 2 arrives at 1320.
 *
 * For DMA, ferry_nds_card_words_ready(card, cpu, 128) at cycle 1000 returns 3720. Schedule an
 * event for then, and in it call ferry_nds_card_read_words(card, 1000, cpu, bytes, 128).
 */
#ifndef FERRY_NDS_CARD_H
#define FERRY_NDS_CARD_H

#include "ferry/device.h"
#include "ferry/nds.h"
#include "ferry/nds_card_cartridge.h"
#include "ferry/nds_card_private.h"
#include "ferry/nds_card_save.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Register addresses, the same for both CPUs. */
#define FERRY_NDS_CARD_AUXSPICNT 0x040001A0U
#define FERRY_NDS_CARD_AUXSPIDATA 0x040001A2U
#define FERRY_NDS_CARD_ROMCTRL 0x040001A4U
#define FERRY_NDS_CARD_COMMAND 0x040001A8U
#define FERRY_NDS_CARD_SEED0 0x040001B0U
#define FERRY_NDS_CARD_SEED1 0x040001B4U
#define FERRY_NDS_CARD_SEED0_HIGH 0x040001B8U
#define FERRY_NDS_CARD_SEED1_HIGH 0x040001BAU
#define FERRY_NDS_CARD_DATA 0x04100010U

#define FERRY_NDS_CARD_AUXSPICNT_RATE 0x0003U
#define FERRY_NDS_CARD_AUXSPICNT_HOLD 0x0040U
#define FERRY_NDS_CARD_AUXSPICNT_BUSY 0x0080U
#define FERRY_NDS_CARD_AUXSPICNT_SPI_MODE 0x2000U
#define FERRY_NDS_CARD_AUXSPICNT_IRQ_ENABLE 0x4000U
#define FERRY_NDS_CARD_AUXSPICNT_ENABLE 0x8000U

#define FERRY_NDS_CARD_ROMCTRL_GAP1 0x00001FFFU
#define FERRY_NDS_CARD_ROMCTRL_KEY2_DATA 0x00002000U
#define FERRY_NDS_CARD_ROMCTRL_KEY2_ENABLE 0x00004000U
#define FERRY_NDS_CARD_ROMCTRL_LOAD_SEEDS 0x00008000U
#define FERRY_NDS_CARD_ROMCTRL_GAP2 0x003F0000U
#define FERRY_NDS_CARD_ROMCTRL_KEY2_COMMAND 0x00400000U
#define FERRY_NDS_CARD_ROMCTRL_DRQ 0x00800000U
#define FERRY_NDS_CARD_ROMCTRL_LENGTH 0x07000000U
#define FERRY_NDS_CARD_ROMCTRL_SLOW_CLOCK 0x08000000U
#define FERRY_NDS_CARD_ROMCTRL_CLOCK_GAPS 0x10000000U
#define FERRY_NDS_CARD_ROMCTRL_RELEASE_RESET 0x20000000U
#define FERRY_NDS_CARD_ROMCTRL_WRITE 0x40000000U
#define FERRY_NDS_CARD_ROMCTRL_BUSY 0x80000000U

/* Interrupt requests, as bits of IF. */
#define FERRY_NDS_CARD_IRQ_DONE 0x080000U
#define FERRY_NDS_CARD_IRQ_REMOVED 0x100000U

/* The longest transfer. */
#define FERRY_NDS_CARD_MAX_WORDS 0x1000U

/* The most that ferry_nds_card_save writes in this release. All but about 300 bytes of it are for
 * writes to the save that are under way. */
#define FERRY_NDS_CARD_STATE_SIZE 35200U

/* The encrypted part of the secure area, at 4000h in an image. */
#define FERRY_NDS_CARD_SECURE_AREA_SIZE 0x800U

/* The state after init and reset (CARD-01b). Either way the ARM9 owns the slot. */
typedef enum ferry_nds_card_boot {
    FERRY_NDS_CARD_BOOT_DIRECT, /* as the firmware leaves it; a host's cartridge is not told */
    FERRY_NDS_CARD_BOOT_COLD    /* as the BIOS finds it */
} ferry_nds_card_boot;

/* See "Kinds of card" on the spec page. */
typedef enum ferry_nds_card_kind {
    FERRY_NDS_CARD_KIND_AUTO, /* worked out from the image, `chip_id` and `save_chip` */
    FERRY_NDS_CARD_KIND_PLAIN,
    FERRY_NDS_CARD_KIND_INFRARED,
    FERRY_NDS_CARD_KIND_NAND
} ferry_nds_card_kind;

/* For overruling what ferry works out from the image. */
typedef enum ferry_nds_card_choice {
    FERRY_NDS_CARD_AUTO,
    FERRY_NDS_CARD_OFF,
    FERRY_NDS_CARD_ON
} ferry_nds_card_choice;

/* Start from all zeros, which is the default for every field, now and in later releases. With
 * neither `image` nor `cartridge` the slot is empty. Nothing is copied but the KEY1 table: whatever
 * else is pointed to must outlive the device. */
typedef struct ferry_nds_card_config {
    ferry_nds_card_boot boot;
    bool key2;      /* scramble the wire, so that a guest's KEY2 mistakes show (CARD-39) */
    bool ignore_wr; /* for old homebrew that sets WR on its reads (CARD-33b) */

    /* ferry's own card. */
    const uint8_t *image; /* 200h bytes to 512 MiB, of any length between */
    size_t image_size;
    const uint8_t *key1_table; /* for a cold boot: the ARM7 BIOS, or its 1048h bytes from 30h on */
    size_t key1_table_size;
    uint32_t chip_id; /* 0 derives it from the image's size (CARD-53) */
    ferry_nds_card_save_chip save_chip;
    uint8_t *save_memory; /* the player's save; fill a new one with FF */
    size_t save_size;     /* exactly ferry_nds_card_save_chip_size(save_chip) */

    /* Or, in place of all that, the host's cartridge. It starts out inserted. */
    const ferry_nds_card_cartridge *cartridge;
    void *context;

    /* As `ignore_wr`, but only for command B7, so that real writes still work. */
    bool ignore_wr_on_rom_reads;

    /* More about ferry's own card. */
    ferry_nds_card_kind kind;
    ferry_nds_card_choice dsi;      /* whether it has a DSi area (CARD-70) */
    ferry_nds_card_choice redirect; /* whether reads below 8000h are redirected (CARD-50b) */
} ferry_nds_card_config;

/* The fields are private. It points into itself, so do not move or copy it after init. */
typedef struct ferry_nds_card ferry_nds_card;

/* The same device behind the device interface. */
extern const ferry_device ferry_nds_card_device;

/* Powers on, at time 0. `config` may be NULL for the defaults. A refusal changes nothing. */
ferry_error ferry_nds_card_init(ferry_nds_card *card, const ferry_nds_card_config *config);
/* The clock restarts from `now`. The card stays in or out, and its save is kept (CARD-64c). */
void ferry_nds_card_reset(ferry_nds_card *card, ferry_time now);

static inline bool ferry_nds_card_decodes(uint32_t address) {
    return address - FERRY_NDS_CARD_AUXSPICNT < 0x1C || address - FERRY_NDS_CARD_DATA < 4;
}

/* The DMA request, as of the latest time that the device has been given. */
static inline bool ferry_nds_card_drq(const ferry_nds_card *card, ferry_nds_cpu cpu) {
    const struct ferry_nds_card_side *side = &card->controller.sides[cpu & 1];
    return card->controller.now >= side->transfer.ready ||
           (side->romctrl & FERRY_NDS_CARD_ROMCTRL_DRQ) != 0;
}

/* A 32-bit read of ROMCTRL, for a host that has decoded the address already. */
static inline uint32_t ferry_nds_card_poll(ferry_nds_card *card, ferry_time now,
                                           ferry_nds_cpu cpu) {
    const struct ferry_nds_card_side *side = &card->controller.sides[cpu & 1];
    now = ferry_nds_card_private_catch_up(card, now);
    return side->romctrl | (now >= side->transfer.ready ? FERRY_NDS_CARD_ROMCTRL_DRQ : 0);
}

/* A 32-bit read of the data port, for a host that has decoded the address already. */
static inline uint32_t ferry_nds_card_receive(ferry_nds_card *card, ferry_time now,
                                              ferry_nds_cpu cpu) {
    struct ferry_nds_card_side *side = &card->controller.sides[cpu & 1];
    struct ferry_nds_card_transfer *transfer = &side->transfer;
    now = ferry_nds_card_private_catch_up(card, now);
    if (now < transfer->ready) {
        return side->remembered; /* CARD-29, CARD-33 */
    }
    transfer->ready = transfer->second;
    transfer->second = (now > transfer->second ? now : transfer->second) + transfer->word_cycles +
                       ferry_nds_card_private_gap(transfer, transfer->left - 2); /* CARD-22 */
    side->remembered = ferry_nds_card_private_is_direct(card, transfer)
                           ? card->cartridge->receive(card->context)
                           : ferry_nds_card_private_next_word(card, transfer);
    if (--transfer->left == 0) {
        ferry_nds_card_private_complete(card, side); /* CARD-25 */
    }
    return side->remembered;
}

/* A guest access of 8, 16 or 32 bits. The address is aligned down to the width. Any other address
 * reads 0 and ignores writes. The functions named after a width do the same, and are faster. */
uint32_t ferry_nds_card_read(ferry_nds_card *card, ferry_time now, ferry_nds_cpu cpu,
                             uint32_t address, uint32_t width);
void ferry_nds_card_write(ferry_nds_card *card, ferry_time now, ferry_nds_cpu cpu, uint32_t address,
                          uint32_t width, uint32_t value);

static inline uint8_t ferry_nds_card_read8(ferry_nds_card *card, ferry_time now, ferry_nds_cpu cpu,
                                           uint32_t address) {
    return (uint8_t)ferry_nds_card_read(card, now, cpu, address, 8);
}

static inline uint16_t ferry_nds_card_read16(ferry_nds_card *card, ferry_time now,
                                             ferry_nds_cpu cpu, uint32_t address) {
    return (uint16_t)ferry_nds_card_read(card, now, cpu, address, 16);
}

static inline uint32_t ferry_nds_card_read32(ferry_nds_card *card, ferry_time now,
                                             ferry_nds_cpu cpu, uint32_t address) {
    if (address == FERRY_NDS_CARD_ROMCTRL) {
        return ferry_nds_card_poll(card, now, cpu);
    }
    if (address == FERRY_NDS_CARD_DATA) {
        return ferry_nds_card_receive(card, now, cpu);
    }
    return ferry_nds_card_read(card, now, cpu, address, 32);
}

static inline void ferry_nds_card_write8(ferry_nds_card *card, ferry_time now, ferry_nds_cpu cpu,
                                         uint32_t address, uint8_t value) {
    ferry_nds_card_write(card, now, cpu, address, 8, value);
}

static inline void ferry_nds_card_write16(ferry_nds_card *card, ferry_time now, ferry_nds_cpu cpu,
                                          uint32_t address, uint16_t value) {
    ferry_nds_card_write(card, now, cpu, address, 16, value);
}

static inline void ferry_nds_card_write32(ferry_nds_card *card, ferry_time now, ferry_nds_cpu cpu,
                                          uint32_t address, uint32_t value) {
    ferry_nds_card_write(card, now, cpu, address, 32, value);
}

/* Takes up to `count` words of a running read, as a DMA channel enabled at `now` would: each as
 * soon as it is there (CARD-67). Stores 4 bytes a word in wire order, and returns the number of
 * words.
 *
 * The device's clock moves on to the last of those reads, which ferry_nds_card_words_ready gives
 * beforehand. A host that wants the guest to see nothing early waits until then, and passes the
 * time at which the channel was enabled. */
uint32_t ferry_nds_card_read_words(ferry_nds_card *card, ferry_time now, ferry_nds_cpu cpu,
                                   uint8_t *bytes, uint32_t count);
/* When a DMA channel, enabled at the device's latest time, would have taken `count` words, or the
 * rest of the transfer if that is fewer. FERRY_NEVER if it would take none. */
ferry_time ferry_nds_card_words_ready(const ferry_nds_card *card, ferry_nds_cpu cpu,
                                      uint32_t count);

/* Catches up to `now`. Returns the next event: when a register will next change by itself, or
 * FERRY_NEVER. */
ferry_time ferry_nds_card_advance(ferry_nds_card *card, ferry_time now);

/* The next event that a host must schedule: the end of an empty transfer, or a step of a write
 * transfer. Unlike ferry_nds_card_advance it leaves out a word arriving and SPI busy clearing,
 * which only a poll can notice. */
static inline ferry_time ferry_nds_card_next_event(const ferry_nds_card *card) {
    return card->controller.due;
}

/* EXMEMCNT bit 11. */
void ferry_nds_card_set_owner(ferry_nds_card *card, ferry_time now, ferry_nds_cpu owner);
/* Pulls the card out, or puts the same one back. That is refused if the config had neither an image
 * nor a cartridge. */
ferry_error ferry_nds_card_set_inserted(ferry_nds_card *card, ferry_time now, bool inserted);
/* Puts another card into a running console, first pulling out any that is in (CARD-15). The
 * controller keeps its state, and its `boot` and `key2`; all else comes from `config`, which takes
 * the place of init's. With NULL the slot is left empty. Either way the old card's image and save
 * may then be freed. The new card is in raw mode, whatever `boot` is, until a reset. It is refused
 * while that save has changes that you have not taken. */
ferry_error ferry_nds_card_insert(ferry_nds_card *card, ferry_time now,
                                  const ferry_nds_card_config *config);

/* What ferry's own card answers to an ID command; FFFFFFFF if there is no such card. A direct boot
 * stores it at 027FF800h, 027FF804h, 027FFC00h and 027FFC04h, where games look to see whether the
 * card has been pulled out. */
uint32_t ferry_nds_card_chip_id(const ferry_nds_card *card);
/* Stores FERRY_NDS_CARD_SECURE_AREA_SIZE bytes in `area`: those at 4000h in `config`'s image, as
 * the BIOS would leave them. A direct boot loads them in place of the image's. Only an encrypted
 * dump needs `key1_table`. It uses about 6 KiB of stack, and a refusal stores nothing: the game
 * cannot be booted directly. */
ferry_error ferry_nds_card_secure_area(const ferry_nds_card_config *config, uint8_t *area);

/* The IF bits requested for `cpu` since the last call. */
static inline uint32_t ferry_nds_card_take_irq(ferry_nds_card *card, ferry_nds_cpu cpu) {
    uint32_t requested = card->controller.sides[cpu & 1].irq;
    if (requested) {
        card->controller.sides[cpu & 1].irq = 0;
    }
    return requested;
}

/* The part of `save_memory` that has changed since the last call; its size is 0 if none has.
 * Neither reset, removal nor load forgets a change, so once a frame and before closing is often
 * enough. */
ferry_nds_card_range ferry_nds_card_take_save_changes(ferry_nds_card *card);

/* Returns the size of the saved state, and writes it only if that fits `capacity`. It leaves out
 * the image, `save_memory` and a host's cartridge, and calls no cartridge function; nor does load.
 */
size_t ferry_nds_card_save(const ferry_nds_card *card, uint8_t *state, size_t capacity);
/* Loads into a device with the same config, clock included. A refusal changes nothing.
 * It never touches `save_memory`: a write under way is replaced by the state's, if it has one. */
ferry_error ferry_nds_card_load(ferry_nds_card *card, const uint8_t *state, size_t size);

#ifdef __cplusplus
}
#endif

#endif
