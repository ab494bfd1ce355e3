/* The player's files: the game, and its save. */
#ifndef EXAMPLE_FILES_H
#define EXAMPLE_FILES_H

#include "ferry/nds_card.h"

typedef struct file {
    const char *path;
    uint8_t *bytes;
    size_t size;
} file;

ferry_error file_read(file *f);
/* Reads the save, or makes a blank one, and puts its chip and memory in `config`. */
ferry_error save_open(file *save, ferry_nds_card_config *config);
/* Call it now and then, and before closing. */
ferry_error save_flush(const file *save, ferry_nds_card *card);

#endif
