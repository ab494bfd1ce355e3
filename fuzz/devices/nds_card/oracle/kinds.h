/* Kinds of card: all that the image and the options say about it. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_KINDS_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ORACLE_KINDS_H

#include "fuzz/devices/nds_card/oracle/image.h"

#include <stdbool.h>

/* The choices of `kind`, and those of `dsi` and `redirect`. */
enum { KIND_AUTO, KIND_PLAIN, KIND_INFRARED, KIND_NAND };
enum { SWITCH_AUTO, SWITCH_OFF, SWITCH_ON };

typedef struct kind_options {
    uint32_t kind;
    uint32_t dsi;
    uint32_t redirect;
    uint32_t chip_id;
    bool has_nand_save;
} kind_options;

typedef struct card_kind {
    bool nand;
    bool infrared;
    bool dsi;
    bool guessed_nand;    /* CARD-69 */
    bool guessed_not_dsi; /* likewise */
    bool homebrew;
    bool looks_homebrew; /* whatever `redirect` says */
    bool old_firmware;   /* CARD-73c */
    bool bluetooth;
    bool sandisk;
    uint32_t size;
    uint32_t size_by_length; /* but for CARD-53b */
    uint32_t chip_id;
    uint32_t id_doubts_of_size;  /* the bits of the ID that rest on CARD-53b */
    uint32_t id_doubts_of_flags; /* and on CARD-53c */
    uint64_t dsi_area;           /* where the header puts it */
    uint64_t save_area;
    bool guessed_save_area; /* CARD-75b */
} card_kind;

card_kind kind_of_card(card_image image, kind_options options);

#endif
