/* Registers: addresses, widths and byte lanes. */
#include "fuzz/devices/nds_card/oracle/bytes.h"
#include "fuzz/devices/nds_card/oracle/slot.h"

enum {
    AUXSPICNT = 0x040001A0,
    AUXSPIDATA = 0x040001A2,
    ROMCTRL = 0x040001A4,
    COMMAND = 0x040001A8,
    SEED0 = 0x040001B0,
    SEED1 = 0x040001B4,
    SEED0H = 0x040001B8,
    DATA = 0x04100010
};

/* CARD-06: the lanes of its word that an access covers. */
static access_lanes lanes_of(oracle_notes *notes, uint32_t address, uint32_t width) {
    const uint32_t word = address - address % 4;
    const bool unusual = (word == AUXSPICNT && width != 16 && address != AUXSPIDATA) ||
                         (word == ROMCTRL && width != 32);
    oracle_apply(notes, unusual ? CARD_06 : CARD_01, WIDTH, 0);
    return (access_lanes){address % 4 * 8, width};
}

static uint32_t mask_of(access_lanes lanes) {
    return UINT32_MAX >> (32 - lanes.width) << lanes.shift;
}

/* Reads */

static uint32_t read_spi(const slot_side *side, access_lanes lanes) {
    oracle_claim_stored(side->notes, in_lanes(SPI_STORED, lanes), own(side, AUXSPICNT_BITS), WIDTH);
    oracle_claim_stored(side->notes, in_lanes(SPI_BUSY, lanes), own(side, SPI_TIMER), WIDTH);
    oracle_claim(side->notes, CARD_55, in_lanes(0xFF000000, lanes), WIDTH);
    const uint32_t data = spi_read_data(side, lanes);
    return side->spi_control | (side->spi_countdown != 0 ? SPI_BUSY : 0) | data << 16;
}

static uint32_t read_rom_control(const slot_side *side, access_lanes lanes) {
    oracle_notes *notes = side->notes;
    oracle_claim_stored(notes, in_lanes(ROM_STORED, lanes), own(side, ROMCTRL_BITS), WIDTH);
    oracle_claim_stored(notes, in_lanes(ROM_RESB, lanes), own(side, RESB), own(side, ROMCTRL_BITS));
    oracle_claim_stored(notes, in_lanes(ROM_BUSY, lanes), own(side, BUSY),
                        own(side, THIS_TRANSFER) | WIDTH);
    return side->rom_control | (transfer_read_drq(side, in_lanes(ROM_DRQ, lanes)) ? ROM_DRQ : 0);
}

static uint32_t read_port(slot_side *side, access_lanes lanes) {
    const bool has_word = side->transfer.buffered > 0;
    const card_word oldest = side->transfer.buffer[0];
    const oracle_parts part = transfer_oldest_word(side);
    const uint32_t word = transfer_read_port(side, mask_of(lanes));
    if (!has_word) {
        oracle_claim(side->notes, side->transfer.writing ? CARD_33C : CARD_29, UINT32_MAX,
                     own(side, REMEMBERED));
        return word;
    }
    oracle_claim_stored(side->notes, UINT32_MAX, part, own(side, THIS_TRANSFER));
    for (uint32_t i = 0; i < 4; i++) {
        const uint32_t bits = (uint32_t)oldest.sent[i].doubted_bits << (8 * i);
        oracle_claim(side->notes, oldest.sent[i].doubt, in_lanes(bits, lanes), part);
    }
    return word;
}

uint32_t registers_read(card_slot *slot, slot_side *side, uint32_t address, uint32_t width) {
    const access_lanes lanes = lanes_of(&slot->notes, address, width);
    oracle_claim(&slot->notes, CARD_01, UINT32_MAX, WIDTH);
    switch (address - address % 4) {
    case AUXSPICNT: return in_lanes(read_spi(side, lanes), lanes);
    case ROMCTRL: return in_lanes(read_rom_control(side, lanes), lanes);
    case COMMAND:
    case COMMAND + 4: oracle_claim(&slot->notes, CARD_05, UINT32_MAX, 0); return 0;
    case DATA: return in_lanes(read_port(side, lanes), lanes);
    default: return 0;
    }
}

/* Writes */

/* CARD-10: a write lands whoever owns the slot, and leaves the other CPU's register alone. */
static void mark_write(const card_slot *slot, const slot_side *side, oracle_parts bits) {
    const oracle_parts others = own(&slot->sides[!side->cpu], bits);
    oracle_mark(side->notes, owns_slot(slot, side) ? CARD_01 : CARD_10, own(side, bits), WIDTH);
    oracle_mark(side->notes, CARD_10, others, others);
}

static void write_spi(card_slot *slot, slot_side *side, uint32_t mask, uint32_t value) {
    if (mask & 0x0000FFFF) {
        spi_write_control(slot, side, ((side->spi_control & ~mask) | value) & SPI_STORED);
        mark_write(slot, side, AUXSPICNT_BITS);
    }
    if (mask & 0x00FF0000) {
        spi_write_data(slot, side, byte_of(value, 2));
    }
}

static void write_rom_control(card_slot *slot, slot_side *side, uint32_t mask, uint32_t value) {
    const uint32_t old = side->rom_control;
    side->rom_control = ((old & ~mask) | value) & ROM_STORED;
    mark_write(slot, side, ROMCTRL_BITS | RESB);
    if (old & ~side->rom_control & ROM_RESB) {
        side->rom_control |= ROM_RESB;
        oracle_mark(side->notes, CARD_12, own(side, RESB), 0);
    }
    if (side->transfer.running) {
        oracle_mark(side->notes, CARD_30, own(side, ROMCTRL_BITS), 0);
    }

    if (value & ROM_LOAD_SEEDS) {
        scrambler_load_seeds(slot, side);
    }
    if (~old & side->rom_control & ROM_BUSY) {
        transfer_start(slot, side);
    } else if (old & ~side->rom_control & ROM_BUSY) {
        transfer_abandon(slot, side);
    } else if (old & ROM_BUSY) { /* it stays 1, which starts nothing */
        const bool running = side->transfer.running;
        oracle_apply(side->notes, running ? CARD_30 : CARD_17, own(side, PROGRESS), 0);
        nand_doubt_command(&slot->card, first_command_byte(side), running ? CARD_30 : CARD_17);
    }
}

static void store(uint32_t *word, uint32_t mask, uint32_t value) {
    *word = (*word & ~mask) | value;
}

void registers_write(card_slot *slot, slot_side *side, uint32_t address, uint32_t width,
                     uint32_t value) {
    const access_lanes lanes = lanes_of(&slot->notes, address, width);
    const uint32_t word = address - address % 4;
    const uint32_t mask = mask_of(lanes);
    value = value << lanes.shift & mask;
    switch (word) {
    case AUXSPICNT: write_spi(slot, side, mask, value); break;
    case ROMCTRL: write_rom_control(slot, side, mask, value); break;
    case COMMAND:
    case COMMAND + 4: store(&side->command[(word - COMMAND) / 4], mask, value); break;
    case SEED0:
    case SEED1:
    case SEED0H:
        store(&side->seeds[(word - SEED0) / 4], mask, value);
        if (slot->has_key2 && width != (word == SEED0H ? 16U : 32U)) {
            oracle_apply(&slot->notes, CARD_07, own(side, SEEDS), 0);
        }
        break;
    case DATA: transfer_write_port(slot, side, mask, value); break;
    default: break;
    }
}
