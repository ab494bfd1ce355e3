/* The parts of a ferry_nds_card. They are here so that a host can own one and inline its hot paths.
 * Everything in this file is private, and may change between releases. */
#ifndef FERRY_NDS_CARD_PRIVATE_H
#define FERRY_NDS_CARD_PRIVATE_H

#include "ferry/device.h"
#include "ferry/nds_card_cartridge.h"

#ifdef __cplusplus
extern "C" {
#endif

#define FERRY_NDS_CARD_PRIVATE_BLOCK_WORDS 128U
#define FERRY_NDS_CARD_PRIVATE_NAND_PAGE 0x800U
/* A write that fills a FRAM, and its address. */
#define FERRY_NDS_CARD_PRIVATE_STAGED 0x8002U

struct ferry_nds_card_key1 {
    uint32_t words[18 + 4 * 256]; /* subkeys, then S-boxes */
};

struct ferry_nds_card_key2 {
    uint64_t x;
    uint64_t y;
};

/* A read keeps only the arrival times of its next two words, and asks the cartridge for a word when
 * the guest takes it. So nothing has to happen when a word arrives. */
struct ferry_nds_card_transfer {
    ferry_time ready;  /* when the oldest word not yet taken arrives; FERRY_NEVER unless reading */
    ferry_time second; /* when the one after it does; in a write, when the bus is next free */
    ferry_time due;    /* when a queued word starts, or with none left the transfer ends */
    uint32_t control;  /* ROMCTRL as captured; 0 when nothing runs */
    uint32_t left;     /* words not yet taken, or not yet started */
    uint32_t word_cycles;
    uint32_t gap2_cycles;
    uint32_t buffer[2]; /* words that had to be fetched before the guest took them */
    uint8_t buffered;
    bool connected;
};

/* What each CPU has to itself. */
struct ferry_nds_card_side {
    struct ferry_nds_card_transfer transfer;
    uint32_t romctrl; /* with DRQ only in a write; a read's is worked out from the time */
    uint32_t remembered;
    uint32_t outgoing;
    uint32_t irq;
    uint64_t command;
    uint32_t seeds[3];
    uint16_t auxspicnt;
    uint8_t spi_reply;
    ferry_time spi_done;
};

struct ferry_nds_card_controller {
    ferry_time now;
    ferry_time due; /* the earlier of the two transfers' */
    struct ferry_nds_card_side sides[2];
    struct ferry_nds_card_key2 key2;
    uint8_t owner;
    bool inserted;
    bool spi_selected;
};

struct ferry_nds_card_rom_state {
    struct ferry_nds_card_key2 key2;
    uint64_t previous; /* the last KEY1 command, and how far its repeats have got; 0 for none */
    uint8_t sendings;
    uint8_t mode;
    bool scrambling;
    bool streaming; /* the reply is the image from `address`; otherwise it is `word`, repeated */
    uint32_t address;
    uint32_t word;
    uint8_t effect; /* what the command does when it ends */
    uint32_t nonce;
    bool keeps_first_id;
};

struct ferry_nds_card_rom {
    struct ferry_nds_card_key1 key1;
    uint8_t secure_area[0x800];
    const uint8_t *image;
    uint32_t image_size;
    uint32_t address_mask;
    uint32_t chip_id;
    uint32_t first_id;   /* as the first release derived it */
    uint64_t dsi_start;  /* above every address if there is no such area */
    uint64_t save_start; /* likewise */
    uint8_t kind;
    bool old_infrared;
    bool homebrew;
    bool has_key1;
    struct ferry_nds_card_rom_state state;
};

struct ferry_nds_card_nand {
    uint32_t window; /* its address; 0 when closed */
    uint32_t page;
    uint32_t filled;
    uint32_t offset; /* of a read, in the save or in `reply` */
    uint8_t data;
    bool writes_enabled;
    uint8_t reply[0x30];
    uint8_t buffer[FERRY_NDS_CARD_PRIVATE_NAND_PAGE];
};

/* The SPI command under way. */
struct ferry_nds_card_chip_command {
    uint8_t action;
    uint8_t position; /* bytes since the opcode, until the data begins */
    uint32_t address;
    uint32_t sent; /* data bytes, less whole pages after the first */
};

/* The same in a chip that learns, which cannot tell where the address ends. */
struct ferry_nds_card_heard {
    bool begun;
    uint8_t opcode;
    uint8_t last;
    uint32_t count; /* bytes since the opcode */
};

struct ferry_nds_card_chip_state {
    struct ferry_nds_card_chip_command command;
    struct ferry_nds_card_heard heard;
    uint8_t status;
    bool asleep;
    uint32_t changed_start;
    uint32_t changed_end; /* 0 when nothing has changed */
};

struct ferry_nds_card_spi {
    struct ferry_nds_card_chip_state state;
    const struct ferry_nds_card_chip_model *model;
    uint8_t *memory;
    uint8_t kind;
    uint8_t staged[FERRY_NDS_CARD_PRIVATE_STAGED]; /* a write waits here until it is whole */
};

struct ferry_nds_card {
    struct ferry_nds_card_controller controller;
    const ferry_nds_card_cartridge *cartridge;
    void *context;
    bool has_cartridge;
    bool own_cartridge;
    bool direct_boot;
    bool key2;
    bool ignore_wr;
    bool ignore_wr_on_rom_reads;
    uint8_t infrared;
    struct ferry_nds_card_rom rom;
    struct ferry_nds_card_nand nand;
    struct ferry_nds_card_spi chip;
};

/* The rare branches of the inline functions. */
void ferry_nds_card_private_run_due(struct ferry_nds_card *card);
uint32_t ferry_nds_card_private_next_word(struct ferry_nds_card *card,
                                          struct ferry_nds_card_transfer *transfer);
void ferry_nds_card_private_complete(struct ferry_nds_card *card, struct ferry_nds_card_side *side);

/* Moves the clock on, and returns it. Compared as signed, a time of 2^63 or more is in the past, so
 * the clock stays below that and no sum of times can overflow. */
static inline ferry_time ferry_nds_card_private_catch_up(struct ferry_nds_card *card,
                                                         ferry_time now) {
    struct ferry_nds_card_controller *controller = &card->controller;
    now = (int64_t)now > (int64_t)controller->now ? now : controller->now;
    controller->now = now;
    if (now >= controller->due) {
        ferry_nds_card_private_run_due(card);
    }
    return now;
}

/* Whether the next word is simply the cartridge's next. */
static inline bool
ferry_nds_card_private_is_direct(const struct ferry_nds_card *card,
                                 const struct ferry_nds_card_transfer *transfer) {
    return transfer->connected && !transfer->buffered && !card->key2;
}

/* The gap ahead of a word, given how many are left counting that one (CARD-18). */
static inline uint32_t ferry_nds_card_private_gap(const struct ferry_nds_card_transfer *transfer,
                                                  uint32_t left) {
    return left % FERRY_NDS_CARD_PRIVATE_BLOCK_WORDS == 0 ? transfer->gap2_cycles : 0;
}

#ifdef __cplusplus
}
#endif

#endif
