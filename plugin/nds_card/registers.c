/* Address decoding, byte lanes, and the SPI link. */
#include "plugin/nds_card/cipher.h"
#include "plugin/nds_card/controller.h"

#define CARD_SPI_ON (FERRY_NDS_CARD_AUXSPICNT_ENABLE | FERRY_NDS_CARD_AUXSPICNT_SPI_MODE)
#define CARD_SPI_DATA_LANE 0x00FF0000U
#define CARD_TOP_LANE 0xFF000000U

/* Where an access falls within its word. */
static uint32_t card_lane_shift(uint32_t address, uint32_t width) {
    return 8 * (address & 3 & ~(width / 8 - 1));
}

static uint32_t card_width_mask(uint32_t width) {
    return width < 32 ? (1U << width) - 1 : UINT32_MAX;
}

static bool card_spi_busy(const ferry_nds_card *card, const struct ferry_nds_card_side *side) {
    return card->controller.now < side->spi_done;
}

/* CARD-56 */
static bool card_spi_open(const ferry_nds_card *card, const struct ferry_nds_card_side *side) {
    return (side->auxspicnt & CARD_SPI_ON) == CARD_SPI_ON && !card_spi_busy(card, side);
}

void ferry_card_spi_release(ferry_nds_card *card) {
    if (card->controller.spi_selected) {
        card->controller.spi_selected = false;
        card->cartridge->spi_release(card->context);
    }
}

/* CARD-55, CARD-57 */
static void card_spi_send(ferry_nds_card *card, struct ferry_nds_card_side *side, uint8_t byte) {
    side->spi_done = card->controller.now +
                     (CARD_SPI_FASTEST_CYCLES << (side->auxspicnt & FERRY_NDS_CARD_AUXSPICNT_RATE));
    if (!card_reaches(card, side)) {
        side->spi_reply = 0xFF; /* CARD-11, CARD-14 */
        return;
    }
    if (!card->controller.spi_selected) {
        card->controller.spi_selected = true;
        card->cartridge->spi_select(card->context);
    }
    side->spi_reply = card->cartridge->spi_exchange(card->context, byte);
    if (!(side->auxspicnt & FERRY_NDS_CARD_AUXSPICNT_HOLD)) {
        ferry_card_spi_release(card);
    }
}

/* AUXSPICNT, with AUXSPIDATA above it. */
static uint32_t card_read_spi(const ferry_nds_card *card, const struct ferry_nds_card_side *side) {
    return side->auxspicnt | (card_spi_busy(card, side) ? FERRY_NDS_CARD_AUXSPICNT_BUSY : 0) |
           (card_spi_open(card, side) ? (uint32_t)side->spi_reply << 16 : 0);
}

/* CARD-08 */
static uint32_t card_peek(ferry_nds_card *card, struct ferry_nds_card_side *side) {
    ferry_card_transfer_settle(card, &side->transfer);
    return side->transfer.buffered ? side->transfer.buffer[0] : side->remembered;
}

uint32_t ferry_nds_card_read(ferry_nds_card *card, ferry_time now, ferry_nds_cpu cpu,
                             uint32_t address, uint32_t width) {
    struct ferry_nds_card_side *side = &card->controller.sides[cpu & 1];
    uint32_t shift = card_lane_shift(address, width);
    uint32_t aligned = address & ~3U;
    uint32_t word = 0; /* CARD-01, CARD-05 */
    ferry_nds_card_private_catch_up(card, now);
    if (aligned == FERRY_NDS_CARD_AUXSPICNT) {
        word = card_read_spi(card, side);
    } else if (aligned == FERRY_NDS_CARD_ROMCTRL) {
        word = ferry_nds_card_poll(card, now, cpu);
    } else if (aligned == FERRY_NDS_CARD_DATA) {
        word = shift + width == 32 ? ferry_nds_card_receive(card, now, cpu) : card_peek(card, side);
    }
    return (word >> shift) & card_width_mask(width);
}

/* CARD-55c. A state of the first release can have more left than a byte takes at its rate. */
static void card_spi_change_rate(ferry_nds_card *card, struct ferry_nds_card_side *side,
                                 uint32_t old_rate) {
    uint32_t rate = side->auxspicnt & FERRY_NDS_CARD_AUXSPICNT_RATE;
    if (rate != old_rate && card_spi_busy(card, side)) {
        ferry_time left = side->spi_done - card->controller.now;
        left = ((left << rate) + (1U << old_rate) - 1) >> old_rate;
        side->spi_done = card->controller.now + card_earlier(left, CARD_SPI_FASTEST_CYCLES << rate);
    }
}

/* In every write, `lanes` marks the bits written and `bits` is zero outside them. */
static void card_write_spi(ferry_nds_card *card, struct ferry_nds_card_side *side, uint32_t bits,
                           uint32_t lanes) {
    uint32_t old_rate = side->auxspicnt & FERRY_NDS_CARD_AUXSPICNT_RATE;
    side->auxspicnt = (uint16_t)((side->auxspicnt & ~lanes) | (bits & CARD_AUXSPICNT_STORED));
    card_spi_change_rate(card, side, old_rate);
    if (!(card_owner(card)->auxspicnt & FERRY_NDS_CARD_AUXSPICNT_SPI_MODE)) {
        ferry_card_spi_release(card); /* CARD-58 */
    }
    if ((lanes & CARD_SPI_DATA_LANE) && card_spi_open(card, side)) {
        card_spi_send(card, side, (uint8_t)(bits >> 16));
    }
}

/* CARD-35 */
static void card_load_seeds(ferry_nds_card *card, const uint32_t seeds[3]) {
    ferry_card_transfer_settle(card, &card_owner(card)->transfer);
    ferry_card_key2_load(&card->controller.key2, (uint64_t)seeds[2] << 32 | seeds[0],
                         (uint64_t)(seeds[2] >> 16) << 32 | seeds[1]);
}

static void card_write_romctrl(ferry_nds_card *card, struct ferry_nds_card_side *side,
                               uint32_t bits, uint32_t lanes) {
    uint32_t before = side->romctrl;
    uint32_t cleared = lanes & CARD_ROMCTRL_STORED & ~FERRY_NDS_CARD_ROMCTRL_RELEASE_RESET;
    uint32_t after = (before & ~cleared) | (bits & CARD_ROMCTRL_STORED); /* CARD-12 */
    side->romctrl = after;
    if (bits & FERRY_NDS_CARD_ROMCTRL_LOAD_SEEDS) {
        card_load_seeds(card, side->seeds);
    }
    if (before & ~after & FERRY_NDS_CARD_ROMCTRL_BUSY) {
        ferry_card_transfer_abandon(card, side);
    } else if ((~before & after & FERRY_NDS_CARD_ROMCTRL_BUSY) &&
               (side->auxspicnt & CARD_SPI_ON) == FERRY_NDS_CARD_AUXSPICNT_ENABLE) {
        ferry_card_transfer_start(card, side); /* CARD-16 */
    }
}

static void card_write_data(ferry_nds_card *card, struct ferry_nds_card_side *side, uint32_t bits,
                            uint32_t lanes) {
    if (side->romctrl & FERRY_NDS_CARD_ROMCTRL_DRQ) { /* CARD-31c, CARD-33 */
        side->outgoing = (side->outgoing & ~lanes) | bits;
        if (lanes & CARD_TOP_LANE) {
            ferry_card_transfer_queue(card, side); /* CARD-08 */
        }
    }
}

void ferry_nds_card_write(ferry_nds_card *card, ferry_time now, ferry_nds_cpu cpu, uint32_t address,
                          uint32_t width, uint32_t value) {
    struct ferry_nds_card_side *side = &card->controller.sides[cpu & 1];
    uint32_t aligned = address & ~3U;
    uint32_t shift = card_lane_shift(address, width);
    uint32_t lanes = card_width_mask(width) << shift;
    uint32_t bits = (value << shift) & lanes;
    ferry_nds_card_private_catch_up(card, now);
    if (aligned - FERRY_NDS_CARD_COMMAND < sizeof side->command) {
        uint32_t half = 8 * (aligned - FERRY_NDS_CARD_COMMAND);
        side->command = (side->command & ~((uint64_t)lanes << half)) | (uint64_t)bits << half;
    } else if (aligned == FERRY_NDS_CARD_ROMCTRL) {
        card_write_romctrl(card, side, bits, lanes);
    } else if (aligned == FERRY_NDS_CARD_AUXSPICNT) {
        card_write_spi(card, side, bits, lanes);
    } else if (aligned == FERRY_NDS_CARD_DATA) {
        card_write_data(card, side, bits, lanes);
    } else if (aligned - FERRY_NDS_CARD_SEED0 < sizeof side->seeds) {
        uint32_t *seed = &side->seeds[(aligned - FERRY_NDS_CARD_SEED0) / 4];
        *seed = (*seed & ~lanes) | bits; /* CARD-07 */
        side->seeds[2] &= CARD_SEEDS_HIGH_STORED;
    }
}
