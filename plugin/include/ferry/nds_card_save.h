/* The saves of DS cards: the chips, a save chip by itself, save files as players have them, and
 * learning which chip a game wants. ferry/nds_card.h includes this.
 *
 * Which chip? A game's image does not say, unless it is a NAND card's. So take the first of these
 * that gives an answer:
 *
 *     1. your own list of games
 *     2. ferry_nds_card_save_chip_of_image
 *     3. ferry_nds_card_inspect_save, if the player has a save file
 *     4. FERRY_NDS_CARD_SAVE_LEARN
 *
 * examples/card/ does that. */
#ifndef FERRY_NDS_CARD_SAVE_H
#define FERRY_NDS_CARD_SAVE_H

#include "ferry/device.h"
#include "ferry/nds_card_private.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum ferry_nds_card_save_chip {
    FERRY_NDS_CARD_SAVE_NONE,
    FERRY_NDS_CARD_SAVE_EEPROM_512,
    FERRY_NDS_CARD_SAVE_EEPROM_8K,
    FERRY_NDS_CARD_SAVE_EEPROM_64K,
    FERRY_NDS_CARD_SAVE_EEPROM_128K,
    FERRY_NDS_CARD_SAVE_FRAM_8K,
    FERRY_NDS_CARD_SAVE_FRAM_32K,
    FERRY_NDS_CARD_SAVE_FLASH_256K,
    FERRY_NDS_CARD_SAVE_FLASH_512K,
    FERRY_NDS_CARD_SAVE_FLASH_1M,
    FERRY_NDS_CARD_SAVE_FLASH_8M,
    /* A NAND card's save, which is not on the SPI bus. A game cannot write the last 128 KiB of the
       smaller (CARD-77c). */
    FERRY_NDS_CARD_SAVE_NAND_8M,
    FERRY_NDS_CARD_SAVE_NAND_16M,
    /* No real chip: to a game, it stands in for any SPI chip. See ferry_nds_card_learned. */
    FERRY_NDS_CARD_SAVE_LEARN
} ferry_nds_card_save_chip;

/* In bytes; 0 for no chip, or an unknown one. */
size_t ferry_nds_card_save_chip_size(ferry_nds_card_save_chip chip);
/* The chip of exactly this size, or NONE. Of two it is the usual one: EEPROM rather than FRAM, and
 * flash rather than NAND. */
ferry_nds_card_save_chip ferry_nds_card_save_chip_of_size(size_t size);
/* The NAND save that the image's header calls for. NONE for any other image, and for the Japanese
 * Jam with the Band, whose header does not say. */
ferry_nds_card_save_chip ferry_nds_card_save_chip_of_image(const uint8_t *image, size_t size);

typedef struct ferry_nds_card_range {
    uint32_t offset;
    uint32_t size;
} ferry_nds_card_range;

/* Save files. A file is its three parts, in this order. */
typedef struct ferry_nds_card_save_file {
    ferry_nds_card_save_chip chip;
    size_t size;    /* of the chip's contents. DeSmuME's may stop short: fill the rest with FF. */
    size_t padding; /* a flashcart's: all FF, or all 00 */
    size_t footer;  /* DeSmuME's */
    /* The smallest chip after which the file holds only what could be padding. Flashcarts pad to
     * 512 KiB or more. So if you named no chip, and this is not `chip`, it is either a padded save
     * or one that is little used: ask the player. */
    ferry_nds_card_save_chip smallest;
} ferry_nds_card_save_file;

/* Finds the parts of a file. `chip` is the game's, or NONE to go by the file's size. It cuts
 * nothing: write changes back at their offsets, and the padding and footer stay. A file that would
 * lose data is refused, with the sizes that would do. So is an empty one, which you may treat as no
 * file. */
ferry_error ferry_nds_card_inspect_save(const uint8_t *file, size_t size,
                                        ferry_nds_card_save_chip chip,
                                        ferry_nds_card_save_file *found);

/* Learning the chip. Chips take one, two or three address bytes, and a command does not say how
 * many it has. FERRY_NDS_CARD_SAVE_LEARN keeps each write under all three readings, and answers by
 * the one that fits the game's commands best. So a wrong guess loses no write, though the game
 * reads wrong data while it lasts. docs/nds-cards.md has figures.
 *
 * Treat its memory, a little over 8 MiB, as any other save: fill a new one with FF, and store it.
 * It holds all that has been learned, so reads change it too, and it works for as long as you keep
 * it. */
typedef struct ferry_nds_card_lesson {
    ferry_nds_card_save_chip chip; /* the likeliest: the smallest that fits, and never NONE */
    uint32_t offset;               /* where that chip's contents start in the memory */
    uint32_t possible;             /* bit N is set if chip N fits every command so far */
    /* Only one number of address bytes fits, and has done for a while. Those contents can then go
     * to another emulator as the game's save. It is no proof, and the game may yet use a larger
     * chip's addresses, so keep the memory too. */
    bool sure;
} ferry_nds_card_lesson;

/* `memory` is that of a FERRY_NDS_CARD_SAVE_LEARN. */
ferry_nds_card_lesson ferry_nds_card_learned(const uint8_t *memory);

/* A save chip by itself, for a host that keeps its own cartridge (CARD-59 to CARD-66, CARD-71). The
 * fields are private. */
typedef struct ferry_nds_card_spi ferry_nds_card_spi;

/* The most that ferry_nds_card_spi_save writes in this release. */
#define FERRY_NDS_CARD_SPI_STATE_SIZE 32820U

/* Powers on. `memory` is as `save_memory` in ferry_nds_card_config. A refusal changes nothing. */
ferry_error ferry_nds_card_spi_init(ferry_nds_card_spi *spi, ferry_nds_card_save_chip chip,
                                    uint8_t *memory, size_t size);
/* The three calls of ferry_nds_card_cartridge. A write takes effect at the release. Selecting a
 * chip that is selected releases it first, and releasing one that is not does nothing. */
void ferry_nds_card_spi_select(ferry_nds_card_spi *spi);
uint8_t ferry_nds_card_spi_exchange(ferry_nds_card_spi *spi, uint8_t byte);
void ferry_nds_card_spi_release(ferry_nds_card_spi *spi);
/* The card is removed, or the console reset (CARD-64c). */
void ferry_nds_card_spi_power_off(ferry_nds_card_spi *spi);
/* These three are as their namesakes in ferry/nds_card.h. */
ferry_nds_card_range ferry_nds_card_spi_take_save_changes(ferry_nds_card_spi *spi);
size_t ferry_nds_card_spi_save(const ferry_nds_card_spi *spi, uint8_t *state, size_t capacity);
ferry_error ferry_nds_card_spi_load(ferry_nds_card_spi *spi, const uint8_t *state, size_t size);

#ifdef __cplusplus
}
#endif

#endif
