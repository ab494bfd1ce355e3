/* What the guest programs leave in main RAM for the tests and the benchmark. */
#ifndef FERRY_MELONDS_GUESTS_REPORT_H
#define FERRY_MELONDS_GUESTS_REPORT_H

#include <stdint.h>

#define GUEST_REPORT_ADDRESS 0x02200000U

/* A word of these bits, which the host stores before the first frame. */
#define GUEST_MODE_ADDRESS 0x02200100U
enum {
    GUEST_ARM9_HALTS = 0x01, /* stream.c */
    GUEST_ARM9_WATCHES = 0x02,
    GUEST_ARM7_WATCHES = 0x04,
    GUEST_PORTS = 0x08, /* loops.c */
    GUEST_USES_CARD = 0x10,
    GUEST_FLASH = 0x20, /* saves.c */
    GUEST_INFRARED = 0x40,
    GUEST_ARM7_SPINS = 0x80 /* stream.c: it watches without halting */
};

/* Where in its EEPROM the transfers program keeps the complement of its count of boots. */
#define GUEST_SAVE_OFFSET 0x20U

/* The ways in which each CPU reads the card, once a round. */
enum {
    GUEST_POLLED,
    GUEST_DMA_ARMED_FIRST,
    GUEST_DMA_ARMED_LATE, /* with words already waiting */
    GUEST_NO_DATA,
    GUEST_NOT_OWNER,
    GUEST_WAYS
};

typedef struct guest_report {
    uint32_t rounds;
    uint32_t boots;
    uint32_t wrong;                /* transfers that brought a wrong word */
    uint32_t right[2][GUEST_WAYS]; /* by CPU: those that brought the right ones, and interrupted */
    uint32_t seen[2];              /* by CPU: a hash of all that it has watched */
    uint32_t glimpses;             /* looks at a block that had come in part */
} guest_report;

#endif
