#include "fuzz/devices/nds_card/rom/guest/chip.h"

#include "fuzz/devices/nds_card/rom/guest/guard.h"
#include "fuzz/devices/nds_card/rom/guest/slot.h"

enum {
    NO_COMMAND = 0x00,
    WRITE_STATUS = 0x01,
    WRITE = 0x02,
    READ = 0x03,
    DISABLE = 0x04,
    READ_STATUS = 0x05,
    ENABLE = 0x06,
    PAGE_WRITE = 0x0A,
    ERASE_1000 = 0x20,
    READ_ID = 0x9F,
    WAKE = 0xAB
};
enum { STATUS_BUSY = 0x01, STATUS_STORED = 0xFC };
enum { WRITE_MILLISECONDS = 50, ERASE_MILLISECONDS = 1000, BYTE_POLLS = 5000 };
enum { FIRST_MARK = 0x5A, SECOND_MARK = 0xC3 };

static uint32_t chips;
static uint32_t address_bytes;
static uint32_t write_command;
static uint32_t size;
static uint32_t idle_status;

static uint32_t exchange(uint32_t cpu, uint32_t byte, bool is_last) {
    if (!guard_holds(ARM9, cpu)) {
        return 0xFF;
    }
    cpu_write(cpu, AUXSPICNT, 16, SLOT_ENABLE | SPI_MODE | (is_last ? 0 : SPI_HOLD));
    cpu_write(cpu, AUXSPIDATA, 8, byte);
    for (uint32_t i = 0; i < BYTE_POLLS && (cpu_read(cpu, AUXSPICNT, 16) & SPI_BUSY); i++) {
    }
    return cpu_read(cpu, AUXSPIDATA, 8);
}

static uint32_t more(uint32_t byte) {
    return exchange(ARM9, byte, false);
}

static uint32_t last(uint32_t byte) {
    return exchange(ARM9, byte, true);
}

/* An emulator may end a command only where the hold bit falls. */
static void send_alone(uint32_t cpu, uint32_t byte) {
    cpu_write(cpu, AUXSPICNT, 16, SLOT_ENABLE | SPI_MODE | SPI_HOLD);
    exchange(cpu, byte, true);
}

static uint32_t status(void) {
    more(READ_STATUS);
    return last(0);
}

void chip_await(uint32_t milliseconds) {
    while ((status() & STATUS_BUSY) && milliseconds-- != 0 && guard_holds(ARM9, ARM9)) {
        machine_wait(machine_ticks_in_a_millisecond);
    }
}

static void open_at(uint32_t command, uint32_t address, bool is_all) {
    more(address_bytes == 1 ? command | (address >> 5 & 8) : command);
    for (uint32_t i = address_bytes; i-- > 0;) {
        exchange(ARM9, address >> 8 * i & 0xFF, is_all && i == 0);
    }
}

static uint32_t read_at(uint32_t address) {
    open_at(READ, address, false);
    return last(0);
}

static void write_at(uint32_t address, uint32_t byte) {
    send_alone(ARM9, ENABLE);
    open_at(write_command, address, false);
    last(byte);
    chip_await(WRITE_MILLISECONDS);
}

static void write_two_at(uint32_t address, uint32_t first, uint32_t second) {
    send_alone(ARM9, ENABLE);
    open_at(write_command, address, false);
    more(first);
    last(second);
    chip_await(WRITE_MILLISECONDS);
}

/* With too many address bytes or too few, addresses 0 and 1 do not give one mark each. */
static bool is_written_with(uint32_t bytes, uint32_t command) {
    address_bytes = bytes;
    write_command = command;
    write_two_at(0, FIRST_MARK, SECOND_MARK);
    if (read_at(0) != FIRST_MARK || read_at(1) != SECOND_MARK) {
        return false;
    }
    write_two_at(0, SECOND_MARK, FIRST_MARK);
    return read_at(0) == SECOND_MARK && read_at(1) == FIRST_MARK;
}

/* The first address that is another name for 0, or keeps nothing; or `limit`. */
static uint32_t measure(uint32_t smallest, uint32_t limit) {
    write_at(0, FIRST_MARK);
    for (; smallest < limit; smallest *= 2) {
        write_at(smallest, SECOND_MARK);
        if (read_at(smallest) != SECOND_MARK || read_at(0) != FIRST_MARK) {
            break;
        }
    }
    return smallest;
}

static bool has_pages(void) {
    enum { PAGE_END = 0x800 };
    write_at(PAGE_END, FIRST_MARK);
    write_two_at(PAGE_END - 1, SECOND_MARK, SECOND_MARK);
    return read_at(PAGE_END) == FIRST_MARK;
}

static uint32_t find_two_byte_chip(void) {
    size = measure(0x400, 0x10000);
    switch (size) {
    /* An EEPROM whose pages are not emulated is just like an FRAM. */
    case 0x2000: return has_pages() ? CHIP(EEPROM_8K) : CHIP(EEPROM_8K) | CHIP(FRAM_8K);
    case 0x8000: return CHIP(FRAM_32K);
    case 0x10000: return CHIP(EEPROM_64K);
    default: return TWO_BYTE_CHIPS;
    }
}

static uint32_t find_three_byte_chip(void) {
    size = measure(0x10000, 0x200000);
    switch (write_command == WRITE ? size + 1 : size) {
    case 0x20000 + 1: return CHIP(EEPROM_128K);
    case 0x40000: return CHIP(FLASH_256K);
    case 0x80000: return CHIP(FLASH_512K);
    case 0x100000: return CHIP(FLASH_1M);
    default: return CHIP(EEPROM_128K) | SMALL_FLASH_CHIPS | CHIP(FLASH_8M);
    }
}

static uint32_t find_by_id(void) {
    more(READ_ID);
    uint32_t id = more(0) << 16;
    id |= more(0) << 8;
    id |= last(0);
    address_bytes = 3;
    write_command = PAGE_WRITE;
    size = 1U << (id & 0x1F);
    switch (id) {
    case 0x204012: return CHIP(FLASH_256K);
    case 0x204013: return CHIP(FLASH_512K);
    case 0x204014: return CHIP(FLASH_1M);
    case 0xC22017: return CHIP(FLASH_8M);
    default: return 0;
    }
}

static void clear_status(void) {
    send_alone(ARM9, ENABLE);
    more(WRITE_STATUS);
    last(0);
    chip_await(ERASE_MILLISECONDS);
}

static void wake(void) {
    send_alone(ARM9, WAKE);
    machine_wait(machine_ticks_in_a_millisecond / 8);
}

/* An emulator that has yet to choose a chip goes by the first read, or the first write. Both are
 * a two-byte EEPROM's, as the suite has the most cases for that. */
static uint32_t identify(void) {
    address_bytes = 2;
    send_alone(ARM9, NO_COMMAND);
    read_at(0);
    wake();
    if (status() & STATUS_STORED) {
        clear_status();
    }
    uint32_t found = find_by_id();
    if (found) {
        return found;
    }
    if (is_written_with(2, WRITE)) {
        return find_two_byte_chip();
    }
    if (is_written_with(1, WRITE)) {
        size = 0x200;
        return CHIP(EEPROM_512);
    }
    bool has_three = is_written_with(3, PAGE_WRITE) || is_written_with(3, WRITE);
    return has_three ? find_three_byte_chip() : 0;
}

uint32_t chip_find(void) {
    static bool has_looked;
    if (!has_looked) {
        has_looked = true;
        chips = identify();
        send_alone(ARM9, DISABLE);
        idle_status = status() & STATUS_STORED;
    }
    return chips;
}

/* 00 is no chip's command, and in an open write it only spoils a byte. */
void chip_release(uint32_t cpu) {
    send_alone(cpu, NO_COMMAND);
    exchange(cpu, READ_STATUS, false);
    exchange(cpu, 0, true);
}

bool chip_restore(void) {
    if (chips & (SMALL_FLASH_CHIPS | CHIP(FLASH_8M))) {
        wake();
    }
    chip_await(chips ? WRITE_MILLISECONDS : 0);
    if ((status() & STATUS_STORED) != idle_status) {
        clear_status();
    }
    send_alone(ARM9, DISABLE);
    return (status() & STATUS_STORED) == idle_status;
}

bool chip_blank(uint32_t address, uint32_t count) {
    for (; count != 0; count--, address++) {
        address &= size - 1;
        if (read_at(address) == 0xFF) {
            continue;
        }
        if (chips == CHIP(FLASH_8M)) {
            send_alone(ARM9, ENABLE);
            open_at(ERASE_1000, address, true);
            chip_await(ERASE_MILLISECONDS);
        } else {
            write_at(address, 0xFF);
        }
        if (read_at(address) != 0xFF) {
            return false;
        }
    }
    return true;
}
