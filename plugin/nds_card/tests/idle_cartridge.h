/* A host's cartridge that ignores what it is told, and answers with ones. */
#ifndef FERRY_NDS_CARD_TESTS_IDLE_CARTRIDGE_H
#define FERRY_NDS_CARD_TESTS_IDLE_CARTRIDGE_H

#include "ferry/nds_card.h"

#include <string.h>

static inline void hear(void *context) {
    (void)context;
}

static inline void hear_command(void *context, const uint8_t command[8]) {
    (void)context;
    (void)command;
}

static inline void hear_word(void *context, uint32_t word) {
    (void)context;
    (void)word;
}

static inline uint32_t give_word(void *context) {
    (void)context;
    return UINT32_MAX;
}

static inline void give_words(void *context, uint8_t *bytes, uint32_t count) {
    (void)context;
    memset(bytes, 0xFF, 4 * (size_t)count);
}

static inline uint8_t give_byte(void *context, uint8_t byte) {
    (void)context;
    (void)byte;
    return 0xFF;
}

static const ferry_nds_card_cartridge idle_cartridge = {
    hear_command, give_word, give_words, hear_word, hear, hear_word,
    hear,         hear,      hear,       give_byte, hear};

#endif
