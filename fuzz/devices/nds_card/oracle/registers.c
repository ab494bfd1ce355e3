/* Addresses, widths and byte lanes. */
#include "fuzz/devices/nds_card/oracle/bytes.h"
#include "fuzz/devices/nds_card/oracle/slot.h"

enum {
    AUXSPICNT = 0x040001A0,
    AUXSPIDATA = 0x040001A2,
    ROMCTRL = 0x040001A4,
    COMMAND = 0x040001A8,
    SEEDS = 0x040001B0,
    SEEDS_HIGH = 0x040001B8,
    DATA = 0x04100010
};

#define AUXSPICNT_LANES 0x0000FFFFU
#define SPI_BYTE_LANE 0x00FF0000U

/* One access, placed in the aligned word that holds it. */
typedef struct placed_access {
    uint32_t word_address;
    register_part part;
    uint32_t lanes;
    uint32_t rule; /* CARD-06 for a width that software seldom uses there, else CARD-01 */
} placed_access;

static placed_access place(oracle_notes *notes, uint32_t address, uint32_t width) {
    const uint32_t word_address = address - address % 4;
    const uint32_t shift = address % 4 * 8;
    bool usual = true;
    if (word_address == AUXSPICNT) {
        usual = width == 16 || address == AUXSPIDATA;
    } else if (word_address == ROMCTRL) {
        usual = width == 32;
    }
    const uint32_t rule = usual ? CARD_01 : CARD_06;
    oracle_cite(notes, rule);
    return (placed_access){
        word_address, {shift, width}, (UINT32_MAX >> (32 - width)) << shift, rule};
}

/* Reads */

static uint32_t field(card_slot *slot, placed_access access, uint32_t bits, explained value) {
    return claim_field(&slot->notes, access.part, bits, value.value,
                       card_rarer(value.why, access.rule));
}

static uint32_t flag(card_slot *slot, placed_access access, uint32_t bit, explained state) {
    return field(slot, access, bit, (explained){state.value ? bit : 0, state.why});
}

static uint32_t read_spi(card_slot *slot, const slot_side *side, placed_access access) {
    const spi_reply reply = spi_read_data(side);
    uint32_t value = field(slot, access, 0xFF000000, (explained){0, CARD_55});
    value |= field(slot, access, SPI_STORED, side->spi_control);
    value |= flag(slot, access, SPI_BUSY, side->spi_countdown);
    for (uint32_t bit = 0; bit < 8; bit++) {
        value |= flag(slot, access, 0x10000U << bit,
                      (explained){reply.value >> bit & 1, reply.why[bit]});
    }
    return value;
}

static uint32_t read_rom_control(card_slot *slot, const slot_side *side, placed_access access) {
    const explained stored = side->rom_control;
    uint32_t value = field(slot, access, ROM_STORED, stored);
    field(slot, access, ROM_RESB,
          (explained){stored.value, card_rarer(side->resb_why, stored.why)});
    field(slot, access, ROM_BUSY, (explained){stored.value, transfer_busy_why(&side->transfer)});
    return value | flag(slot, access, ROM_DRQ, transfer_drq(&side->transfer));
}

static uint32_t read_port(card_slot *slot, slot_side *side, placed_access access) {
    const bus_word word = transfer_read_port(slot, side, access.lanes);
    uint32_t value = 0;
    for (uint32_t i = 0; i < 4; i++) {
        const explained byte = word.bytes[i];
        value |=
            field(slot, access, 0xFFU << (8 * i), (explained){byte.value << (8 * i), byte.why});
    }
    return value;
}

uint32_t registers_read(card_slot *slot, slot_side *side, uint32_t address, uint32_t width) {
    const placed_access access = place(&slot->notes, address, width);
    const uint32_t zero = field(slot, access, UINT32_MAX, (explained){0, CARD_01});
    switch (access.word_address) {
    case AUXSPICNT: return read_spi(slot, side, access);
    case ROMCTRL: return read_rom_control(slot, side, access);
    case COMMAND:
    case COMMAND + 4: return field(slot, access, UINT32_MAX, (explained){0, CARD_05});
    case DATA: return read_port(slot, side, access);
    default: return zero;
    }
}

/* Writes */

static slot_side *other_side(card_slot *slot, const slot_side *side) {
    return &slot->sides[side == &slot->sides[0]];
}

/* CARD-10: a write lands whoever owns the slot, and leaves the other CPU's `twin` alone. */
static void explain_store(const card_slot *slot, const slot_side *side, placed_access access,
                          explained *own, explained *twin) {
    own->why = owns_slot(slot, side) ? access.rule : CARD_10;
    if (twin->value != own->value) {
        card_keep(&twin->why, CARD_10);
    }
}

static void write_spi(card_slot *slot, slot_side *side, placed_access access, uint32_t value) {
    if (access.lanes & AUXSPICNT_LANES) {
        spi_write_control(slot, side,
                          ((side->spi_control.value & ~access.lanes) | value) & SPI_STORED);
        explain_store(slot, side, access, &side->spi_control, &other_side(slot, side)->spi_control);
    }
    if (access.lanes & SPI_BYTE_LANE) {
        spi_write_data(slot, side, byte_of(value, 2));
    }
    if (access.rule == CARD_06) {
        card_keep(&side->spi_countdown.why, CARD_06);
    }
}

static void write_rom_control(card_slot *slot, slot_side *side, placed_access access,
                              uint32_t value) {
    const uint32_t old = side->rom_control.value;
    const uint32_t written = (old & ~access.lanes) | value;
    const uint32_t stored = (written & ROM_STORED) | (old & ROM_RESB);
    side->rom_control.value = stored;
    side->resb_why = old & ~written & ROM_RESB ? CARD_12 : CARD_01;
    explain_store(slot, side, access, &side->rom_control, &other_side(slot, side)->rom_control);
    if (side->transfer.running) {
        side->rom_control.why = CARD_30;
    }

    if (value & ROM_LOAD_SEEDS) {
        transfer_load_seeds(slot, side);
    }
    if (stored & ~old & ROM_BUSY) {
        transfer_start(slot, side);
    } else if (old & ~stored & ROM_BUSY) {
        transfer_abandon(slot, side);
    } else if (old & ROM_BUSY) {
        transfer_carry_on(slot, side);
    }
}

static void write_bytes(uint8_t *bytes, placed_access access, uint32_t value) {
    for (uint32_t i = 0; i < 4; i++) {
        if (byte_of(access.lanes, i)) {
            bytes[i] = byte_of(value, i);
        }
    }
}

static void write_seeds(card_slot *slot, slot_side *side, placed_access access, uint32_t value) {
    write_bytes(side->seeds + (access.word_address - SEEDS), access, value);
    if (slot->has_key2 && access.part.width != (access.word_address == SEEDS_HIGH ? 16U : 32U)) {
        oracle_cite(&slot->notes, CARD_07);
        side->seeds_why = CARD_07;
    }
}

void registers_write(card_slot *slot, slot_side *side, uint32_t address, uint32_t width,
                     uint32_t value) {
    const placed_access access = place(&slot->notes, address, width);
    const uint32_t placed = (value << access.part.shift) & access.lanes;
    switch (access.word_address) {
    case AUXSPICNT: write_spi(slot, side, access, placed); break;
    case ROMCTRL: write_rom_control(slot, side, access, placed); break;
    case COMMAND:
    case COMMAND + 4:
        write_bytes(side->command + (access.word_address - COMMAND), access, placed);
        break;
    case SEEDS:
    case SEEDS + 4:
    case SEEDS_HIGH: write_seeds(slot, side, access, placed); break;
    case DATA: transfer_write_port(slot, side, access.lanes, placed); break;
    default: break;
    }
}
