/* The save chip, as its SPI pins see it. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_SAVE_CHIP_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_SAVE_CHIP_H

#include "fuzz/devices/nds_card/oracle/save_memory.h"

enum { SAVE_TYPE_COUNT = 11, LARGEST_SAVE_PAGE = 0x8000 };

/* One row of the page's table. The size is 0 for no chip. */
typedef struct save_type {
    uint32_t size;
    uint32_t address_bytes;
    uint32_t page;
    uint8_t idle_status;
    uint8_t id[3]; /* flash alone has one */
} save_type;

extern const char *const save_type_names[SAVE_TYPE_COUNT];
extern const save_type save_types[SAVE_TYPE_COUNT];

/* A status byte rests on several rules, so each bit has its own. */
typedef struct spi_reply {
    uint8_t value;
    uint32_t why[8];
} spi_reply;

typedef enum save_action {
    ACTION_UNKNOWN,
    ACTION_SET_LATCH,
    ACTION_CLEAR_LATCH,
    ACTION_READ_STATUS,
    ACTION_WRITE_STATUS,
    ACTION_READ_ID,
    ACTION_READ,
    ACTION_REPLACE,
    ACTION_CLEAR_BITS,
    ACTION_ERASE_PAGE,
    ACTION_ERASE_SECTOR,
    ACTION_SLEEP,
    ACTION_WAKE
} save_action;

typedef struct save_command {
    save_action action;
    uint32_t rule;
    uint32_t address_bytes; /* still to come */
    uint32_t dummy_bytes;   /* likewise */
    uint32_t address;       /* as sent so far */
    uint64_t data_bytes;    /* clocked after those */
} save_command;

typedef struct save_chip {
    const save_type *type;
    save_memory memory;
    explained latch;
    explained protection; /* the status bits of CARD-61 */
    explained asleep;
    bool has_written;
    bool selected;
    uint32_t framing_why; /* for where the open or the next command starts and ends */
    save_command command;
    uint8_t data[LARGEST_SAVE_PAGE]; /* the command's data bytes; a lap overwrites the one before */
} save_chip;

spi_reply spi_reply_of(uint8_t value, uint32_t why);

void save_chip_power_on(save_chip *chip, const save_type *type, uint8_t *memory);
spi_reply save_chip_exchange(save_chip *chip, uint8_t byte);
/* Carries out the open command, if there is one. `rule` says why it has ended. */
void save_chip_release(save_chip *chip, uint32_t rule);
/* CARD-64c */
void save_chip_lose_power(save_chip *chip);
/* A byte of the contents, seen from outside the machine. */
explained save_chip_peek(const save_chip *chip, uint32_t offset);

#endif
