/* Whole commands to a save chip by itself. */
#ifndef FERRY_NDS_CARD_TESTS_SPI_DRIVER_H
#define FERRY_NDS_CARD_TESTS_SPI_DRIVER_H

#include "ferry/nds_card_save.h"

/* Leaves the chip selected, and returns the last reply. */
static inline uint8_t spi_send(ferry_nds_card_spi *spi, const uint8_t *bytes, size_t count) {
    uint8_t reply = 0;
    for (size_t i = 0; i < count; i++) {
        reply = ferry_nds_card_spi_exchange(spi, bytes[i]);
    }
    return reply;
}

static inline uint8_t spi_command(ferry_nds_card_spi *spi, const uint8_t *bytes, size_t count) {
    ferry_nds_card_spi_select(spi);
    uint8_t reply = spi_send(spi, bytes, count);
    ferry_nds_card_spi_release(spi);
    return reply;
}

#define SPI_BYTES(...) (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__})
#define SPI_SEND(spi, ...) spi_send(spi, SPI_BYTES(__VA_ARGS__))
#define SPI_COMMAND(spi, ...) spi_command(spi, SPI_BYTES(__VA_ARGS__))

#endif
