/* Follows a case's statements, to learn what it needs of the machine and whether it may run. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ROM_SURVEY_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ROM_SURVEY_H

#include "fuzz/trace/statement.h"

#define SURVEY_MOST_SPANS 64

typedef struct save_span {
    uint32_t address;
    uint32_t size;
} save_span;

/* All zeros, and then the first two, before a case. */
typedef struct survey {
    trace_case options;
    bool in_suite;

    uint32_t needs;
    bool reads_replies;
    bool needs_its_family;              /* of chips: it uses more than the latch and the busy bit */
    save_span spans[SURVEY_MOST_SPANS]; /* of the save, that it reads */
    uint32_t span_count;

    struct surveyed_cpu {
        uint32_t auxspicnt;
        uint32_t romctrl;
        uint8_t command[8];
        bool has_seeds;
    } cpus[2];
    uint32_t owner;
    bool has_key;
    const char *other_words; /* why a transfer so far gives other words on the ROM's card */
    bool has_left_the_pattern;
    uint32_t spi_count; /* bytes since the chip was selected */
    uint32_t spi_command;
    uint32_t spi_address;
} survey;

/* These return why a guest cannot perform the statement, or NULL. */
const char *survey_write(survey *v, const statement *s);
const char *survey_read(survey *v, const statement *s);
/* For a value that is made from the card's words. */
const char *survey_words(survey *v);
void survey_owner(survey *v, uint32_t cpu);

/* Whether the access takes in this byte. */
bool access_has(const statement *s, uint32_t address);
bool access_starts_transfer(const statement *s);

#endif
