/* The save chip, as its SPI pins see it. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_SAVE_CHIP_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_SAVE_CHIP_H

#include "fuzz/devices/nds_card/oracle/save_memory.h"

enum { SAVE_TYPE_COUNT = 13, LARGEST_SAVE_PAGE = 0x8000 };

/* One row of the page's table. `none` and the NAND saves have only a size. */
typedef struct save_type {
    uint32_t size;
    uint32_t address_bytes;
    uint32_t page;
    uint8_t idle_status;
    uint8_t id[3]; /* flash alone has one */
} save_type;

extern const char *const save_type_names[SAVE_TYPE_COUNT];
extern const save_type save_types[SAVE_TYPE_COUNT];

static inline bool is_spi_chip(const save_type *type) {
    return type->address_bytes != 0;
}

static inline bool is_nand_save(const save_type *type) {
    return type->size != 0 && !is_spi_chip(type);
}

typedef struct save_command {
    uint8_t opcode;         /* 0 if the chip does not know it */
    uint32_t address_bytes; /* still to come */
    uint32_t dummy_bytes;   /* likewise */
    uint32_t address;       /* as sent so far */
    uint64_t data_bytes;    /* clocked after those */
} save_command;

typedef struct save_chip {
    oracle_notes *notes;
    const save_type *type;
    save_memory *save;
    bool latch;
    bool was_enabled;   /* the latch has been set at some time */
    uint8_t protection; /* the status bits that 01 stores */
    bool has_lapped;    /* since `flush`, so another device may have changed a byte and back */
    bool asleep;
    bool selected;
    save_command command;
    uint8_t data[LARGEST_SAVE_PAGE]; /* the command's data bytes; a lap overwrites the one before */
} save_chip;

/* `reply` is the sending CPU's REPLY parts. */
uint8_t save_chip_exchange(save_chip *chip, uint8_t byte, oracle_parts reply);
/* CARD-72. Both mark what would show that a device has no infrared controller: the first for a
 * first byte that the controller keeps, the second for a reply that it has just passed on. */
void save_chip_miss_command(const save_chip *chip, uint8_t opcode);
void save_chip_note_passed_reply(const save_chip *chip, oracle_parts reply);
/* Carries out the open command. The chip must be selected. */
void save_chip_release(save_chip *chip);
/* `flush` shows a chip that stores its bytes as they come. */
void save_chip_note_flush(save_chip *chip);
void save_chip_lose_power(save_chip *chip);
/* Claims a byte of the chip for the `save` output. */
void save_chip_claim_byte(const save_chip *chip, uint32_t offset);

#endif
