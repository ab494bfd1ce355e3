/* Moves for nds-card's save chips: whole commands at the edges of pages and of protected areas, and
 * commands that are cut short. */
#include "fuzz/devices/nds_card/moves/moves.h"

#define SPI_LAST (FERRY_NDS_CARD_AUXSPICNT_ENABLE | FERRY_NDS_CARD_AUXSPICNT_SPI_MODE)
#define SPI_MORE (SPI_LAST | FERRY_NDS_CARD_AUXSPICNT_HOLD)
#define BYTE_CYCLES 64U

static uint32_t chip_size(const script *s) {
    return (uint32_t)ferry_nds_card_save_chip_size(
        (ferry_nds_card_save_chip)script_setting(s, "save"));
}

/* One store sets the control half and sends the byte (CARD-06). */
static void send(script *s, uint32_t cpu, uint32_t control, uint32_t byte) {
    script_write(s, cpu, 32, FERRY_NDS_CARD_AUXSPICNT, control | (byte & 0xFF) << 16);
    script_until(s, cpu, 32, FERRY_NDS_CARD_AUXSPICNT, 0, FERRY_NDS_CARD_AUXSPICNT_BUSY);
}

static bool is_infrared(const script *s) {
    uint32_t kind = script_setting(s, "kind");
    return kind ? kind == FERRY_NDS_CARD_KIND_INFRARED
                : script_data_byte(s, "image", CARD_HEADER_GAME_CODE) == 'I';
}

/* The first byte of a command to the save chip (CARD-72). */
static void send_opcode(script *s, uint32_t cpu, uint32_t control, uint32_t opcode) {
    if (is_infrared(s) && script_chance(s, 95)) {
        send(s, cpu, SPI_MORE, 0x00);
    }
    send(s, cpu, control, opcode);
}

static bool is_macronix(const script *s) {
    return script_setting(s, "save") == FERRY_NDS_CARD_SAVE_FLASH_8M;
}

/* Only a few places, so that reads, writes and erases meet. */
static uint32_t save_address(script *s) {
    uint32_t size = chip_size(s);
    uint32_t edge = SCRIPT_PICK(s, 0, 0, 0x100, size / 2, size / 4 * 3, size, 0x10000, 0x1234,
                                size / 8 * 5 + 0x321);
    if (is_macronix(s) && script_chance(s, 40)) {
        edge = size - (0x10000U << script_below(s, 8)); /* CARD-71b */
    }
    return edge - script_below(s, 3) + (script_chance(s, 10) ? size : 0);
}

static void send_addressed(script *s, uint32_t cpu, uint32_t opcode, uint32_t address) {
    uint32_t size = chip_size(s);
    uint32_t bytes = size <= 0x200 ? 1 : size <= 0x10000 ? 2 : 3;
    uint32_t missing = script_chance(s, 5);
    send_opcode(s, cpu, SPI_MORE, bytes == 1 ? opcode | (address >> 5 & 8) : opcode);
    for (; bytes > missing; bytes--) {
        send(s, cpu, SPI_MORE, address >> (8 * (bytes - 1)));
    }
}

static void release(script *s, uint32_t cpu) {
    if (script_chance(s, 20)) {
        card_move_disturb(s);
    }
    if (script_chance(s, 50)) {
        send(s, cpu, SPI_LAST, script_word(s));
    } else {
        script_write(s, cpu, 16, FERRY_NDS_CARD_AUXSPICNT, FERRY_NDS_CARD_AUXSPICNT_HOLD);
    }
}

static void read_status(script *s, uint32_t cpu) {
    send_opcode(s, cpu, SPI_MORE, 0x05);
    send(s, cpu, SPI_LAST, 0);
}

static void write_at(script *s, uint32_t cpu, uint32_t opcode, uint32_t address) {
    if (script_chance(s, 92)) {
        send_opcode(s, cpu, SPI_LAST, 0x06);
    }
    send_addressed(s, cpu, opcode, address);
    for (uint32_t i = script_below(s, 4); i > 0; i--) {
        send(s, cpu, SPI_MORE, script_word(s));
    }
    for (uint32_t i = SCRIPT_PICK(s, 0, 0, 0, 0, 1, 2); i > 0; i--) {
        script_write(s, cpu, 8, FERRY_NDS_CARD_AUXSPIDATA, script_below(s, 0x100));
        script_repeat(s, SCRIPT_PICK(s, 14, 16, 31, 127, 255, 256), BYTE_CYCLES);
        script_wait(s, BYTE_CYCLES);
    }
    script_get(s, "save", address & (chip_size(s) - 1));
    release(s, cpu);
    script_get(s, "save", address & (chip_size(s) - 1));
    if (script_chance(s, 50)) {
        script_set(s, "flush", 0, 0, 0, 0);
    }
}

static void read_at(script *s, uint32_t cpu, uint32_t address) {
    send_addressed(s, cpu, SCRIPT_PICK(s, 0x03, 0x03, 0x0B), address);
    for (uint32_t i = 1 + script_below(s, 4); i > 0; i--) {
        send(s, cpu, SPI_MORE, 0);
    }
    release(s, cpu);
}

static void protect(script *s, uint32_t cpu) {
    send_opcode(s, cpu, SPI_LAST, 0x06);
    send_opcode(s, cpu, SPI_MORE, 0x01);
    send(s, cpu, SPI_LAST, script_below(s, 0x10) << 2);
}

/* On a blank chip an erase changes nothing, and every way to read gives FF. So both follow a write.
 */
void card_move_save_write(script *s) {
    uint32_t cpu = card_move_cpu(s);
    uint32_t address = save_address(s);
    bool flash = script_setting(s, "save") >= FERRY_NDS_CARD_SAVE_FLASH_256K;
    write_at(s, cpu, flash && !is_macronix(s) ? SCRIPT_PICK(s, 0x02, 0x0A) : 0x02, address);
    if (flash && script_chance(s, 60)) {
        uint32_t opcode = SCRIPT_PICK(s, 0x02, 0x0A, 0xDB, 0xD8);
        if (script_chance(s, is_macronix(s) ? 60 : 5)) {
            opcode = SCRIPT_PICK(s, 0x20, 0x20, 0x20, 0x52, 0x52, 0x52, 0x60, 0xC7);
        }
        if (is_macronix(s) && script_chance(s, 30)) {
            protect(s, cpu);
        }
        write_at(s, cpu, opcode,
                 address ^
                     SCRIPT_PICK(s, 0, 0, 0x80, 0x100, 0x800, 0x1000, 0x4000, 0x8000, 0x10000));
    }
    if (script_chance(s, 40)) {
        read_at(s, cpu, address);
    }
    if (script_chance(s, 30)) {
        read_status(s, cpu);
    }
}

void card_move_save_read(script *s) {
    uint32_t cpu = card_move_cpu(s);
    read_at(s, cpu, save_address(s));
}

void card_move_save_command(script *s) {
    uint32_t cpu = card_move_cpu(s);
    uint32_t opcode = SCRIPT_PICK(s, 0x01, 0x01, 0x01, 0x04, 0x05, 0x9F, 0xB9, 0xAB, 0x90,
                                  script_below(s, 0x100));
    if (script_chance(s, 70)) {
        send_opcode(s, cpu, SPI_LAST, 0x06);
    }
    send_opcode(s, cpu, SPI_MORE, opcode);
    for (uint32_t i = script_below(s, 7); i > 0; i--) {
        send(s, cpu, SPI_MORE, SCRIPT_PICK(s, 0x00, 0x04, 0x08, 0xFF, script_word(s)));
    }
    release(s, cpu);
    read_status(s, cpu);
}

/* CARD-73. Its later bytes would be commands, if they reached the save chip. */
void card_move_infrared_command(script *s) {
    if (!is_infrared(s)) {
        card_move_save_command(s);
        return;
    }
    uint32_t cpu = card_move_cpu(s);
    send(s, cpu, SPI_MORE, SCRIPT_PICK(s, 1, 1, 2, 8, 8, 7, 9, 0x9F, script_below(s, 0x100)));
    for (uint32_t i = script_below(s, 4); i > 0; i--) {
        send(s, cpu, SPI_MORE, SCRIPT_PICK(s, 0x00, 0x05, 0x06, 0x08));
    }
    release(s, cpu);
    read_status(s, cpu);
}

/* One command of more than 2^16 bytes. Games read a whole chip like that. */
void card_move_long_save_command(script *s) {
    uint32_t cpu = card_move_cpu(s);
    uint32_t address = save_address(s);
    bool writes = script_chance(s, 25);
    write_at(s, cpu, 0x02, address + SCRIPT_PICK(s, 0, 0x100, 0x10000));
    if (writes) {
        send_opcode(s, cpu, SPI_LAST, 0x06);
    }
    send_addressed(s, cpu, writes ? 0x02 : SCRIPT_PICK(s, 0x03, 0x03, 0x05), address);
    script_block(s, script_many(s));
    script_write(s, cpu, 8, FERRY_NDS_CARD_AUXSPIDATA, script_below(s, 0x100));
    script_read(s, cpu, 8, FERRY_NDS_CARD_AUXSPIDATA);
    script_repeat(s, 1, BYTE_CYCLES);
    script_block(s, 1);
    release(s, cpu);
    read_at(s, cpu, address);
}

void card_move_many_save_commands(script *s) {
    uint32_t cpu = card_move_cpu(s);
    script_block(s, script_many(s));
    script_write(s, cpu, 32, FERRY_NDS_CARD_AUXSPICNT, SPI_LAST | SCRIPT_PICK(s, 0x04, 0x06) << 16);
    script_wait(s, BYTE_CYCLES);
    script_block(s, 1);
    card_move_save_write(s);
}

/* Any rate, and accesses while the byte is in flight. */
void card_move_spi_byte(script *s) {
    uint32_t cpu = card_move_cpu(s);
    uint32_t control = SCRIPT_PICK(s, SPI_MORE, SPI_LAST, script_word(s) & 0xFFFF);
    script_write(s, cpu, 16, FERRY_NDS_CARD_AUXSPICNT, control | script_below(s, 4));
    script_write(s, cpu, 8, FERRY_NDS_CARD_AUXSPIDATA, SCRIPT_PICK(s, 0x05, 0x06, 0x9F, 0x00));
    if (script_chance(s, 30)) {
        script_wait(s, script_below(s, 70));
        script_write(s, cpu, 16, FERRY_NDS_CARD_AUXSPICNT, control | script_below(s, 4));
    }
    script_wait_event(s, script_chance(s, 50));
    script_read(s, cpu, 32, FERRY_NDS_CARD_AUXSPICNT);
}
