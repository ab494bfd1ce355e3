/* A case's options, set beside those of the ROM's own card. */
#ifndef FERRY_FUZZ_DEVICES_NDS_CARD_ROM_OPTIONS_H
#define FERRY_FUZZ_DEVICES_NDS_CARD_ROM_OPTIONS_H

#include "fuzz/trace/statement.h"

/* In the description's order, which is frozen. */
enum {
    OPTION_IMAGE,
    OPTION_SAVE,
    OPTION_BOOT,
    OPTION_KEY1_TABLE,
    OPTION_KEY2,
    OPTION_CHIP_ID,
    OPTION_IGNORE_WR,
    OPTION_KIND,
    OPTION_DSI,
    OPTION_REDIRECT
};

/* Why no case with these options can run on the ROM's card, or NULL. */
const char *options_refusal(const trace_case *options);

/* Why the ROM's card would answer this command with other words than the case's card, or NULL. */
const char *options_answer_differs(const trace_case *options, const uint8_t command[8]);
/* Whether the ROM's card answers it from the pattern, in which no word is 0 or FFFFFFFF. */
bool command_reads_pattern(const uint8_t command[8]);

#endif
