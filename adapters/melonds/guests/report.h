/* What the guest programs leave in main RAM for the tests and the benchmark. */
#ifndef FERRY_MELONDS_GUESTS_REPORT_H
#define FERRY_MELONDS_GUESTS_REPORT_H

#include <stdint.h>

#define GUEST_REPORT_ADDRESS 0x02200000U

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
} guest_report;

#endif
