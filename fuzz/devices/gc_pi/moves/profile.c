/* Moves for gc-pi: rings near the edges of RAM and of the address field, and drivers' habits. */
#include "ferry/gc_pi.h"
#include "fuzz/engine/script.h"

#define SLOT FERRY_GC_PI_BURST_SIZE
#define MEM1_SIZE 0x01800000U
#define MEM2_SIZE 0x04000000U

static void write32(script *s, uint32_t address, uint32_t value) {
    script_write(s, 0, 32, address, value);
}

static void read32(script *s, uint32_t address) {
    script_read(s, 0, 32, address);
}

/* Never 0, which would mean 24 MiB. Often not a whole number of slots. */
static uint32_t small_bank(script *s) {
    return script_chance(s, 50) ? SLOT * (1 + script_below(s, 64)) : 1 + script_below(s, 64 * SLOT);
}

static uint32_t first_bank(const script *s) {
    uint32_t size = script_setting(s, "ram-size");
    return size != 0 ? size : MEM1_SIZE;
}

/* A power of two, or any place at all, in a bank of this size. */
static uint32_t somewhere_in(script *s, uint32_t size) {
    uint32_t power = SLOT << script_below(s, 22);
    return script_chance(s, 50) && power < size ? power : script_below(s, size);
}

/* A few slots from a place where something changes: an end of a bank, or the top of a field. */
static uint32_t ring_address(script *s) {
    uint32_t ram = first_bank(s);
    uint32_t ram2 = script_setting(s, "ram2-size");
    uint32_t edge = SCRIPT_PICK(s, 0, 4 * SLOT, ram / 2, ram / 2, ram, FERRY_GC_PI_RAM2_ADDRESS,
                                FERRY_GC_PI_RAM2_ADDRESS + ram2, FERRY_GC_PI_WRAPPED_GAMECUBE,
                                FERRY_GC_PI_WRAPPED_WII, FERRY_GC_PI_WRAPPED_LEGACY);
    if (ram >= MEM1_SIZE && script_chance(s, 30)) {
        bool second = ram2 != 0 && script_chance(s, 50);
        edge = second ? FERRY_GC_PI_RAM2_ADDRESS + somewhere_in(s, ram2) : somewhere_in(s, ram);
    }
    return (edge & ~(SLOT - 1)) - SLOT * script_below(s, 5);
}

static void set_up_ring(script *s) {
    uint32_t start = ring_address(s);
    uint32_t slots = 1 + script_below(s, script_chance(s, 80) ? 6 : 40);
    write32(s, FERRY_GC_PI_FIFO_START, start);
    write32(s, FERRY_GC_PI_FIFO_END, start + SLOT * slots - 4);
    write32(s, FERRY_GC_PI_FIFO_CURRENT, start + SLOT * script_below(s, slots + 2));
}

/* Games' rings are 64 KiB to a few MiB. Current is near an end of it, or a power of two into it. */
static void set_up_large_ring(script *s) {
    uint32_t size = (0x1000U << script_below(s, 13)) + SLOT * script_below(s, 3);
    uint32_t start = ring_address(s);
    start = start >= size && script_chance(s, 70) ? start - size : start;
    uint32_t place = script_chance(s, 60) ? size : somewhere_in(s, size);
    write32(s, FERRY_GC_PI_FIFO_START, start);
    write32(s, FERRY_GC_PI_FIFO_END, start + size - 4);
    write32(s, FERRY_GC_PI_FIFO_CURRENT, start + place - SLOT * script_below(s, 12));
}

/* As libogc streams to a buffer: Start 0, and an End that a GameCube stores as 0. */
static void redirect(script *s) {
    write32(s, FERRY_GC_PI_FIFO_START, 0);
    write32(s, FERRY_GC_PI_FIFO_END, 0x04000000);
    write32(s, FERRY_GC_PI_FIFO_CURRENT, ring_address(s));
}

static void move_one_pointer(script *s) {
    write32(s,
            SCRIPT_PICK(s, FERRY_GC_PI_FIFO_START, FERRY_GC_PI_FIFO_END, FERRY_GC_PI_FIFO_CURRENT),
            ring_address(s));
}

static void send_words(script *s, const char *input, uint32_t count) {
    uint32_t first = script_word(s);
    uint32_t second = script_word(s);
    script_set(s, input, count, first, second, script_word(s));
}

static void single_bursts(script *s) {
    send_words(s, "burst", SCRIPT_PICK(s, 1, 8));
    script_repeat(s, 1 + script_below(s, 8), 0);
    read32(s, FERRY_GC_PI_FIFO_CURRENT);
}

static void many_bursts(script *s) {
    send_words(s, "bursts", 1 + script_below(s, 32));
    if (script_chance(s, 3)) {
        script_repeat(s, 2 + script_below(s, 20), 0);
    }
    read32(s, FERRY_GC_PI_FIFO_CURRENT);
}

static void gather(script *s) {
    for (uint32_t runs = 1 + script_below(s, 3); runs != 0; runs--) {
        uint32_t width = SCRIPT_PICK(s, 8, 16, 32);
        uint32_t offset = script_chance(s, 80) ? 0 : script_below(s, FERRY_GC_PI_GATHER_PIPE_SIZE);
        script_write(s, 0, width, FERRY_GC_PI_GATHER_PIPE + (offset & ~(width / 8 - 1)),
                     script_word(s) >> (32 - width));
        script_repeat(s, 1 + script_below(s, 12), 0);
    }
}

static void interrupt_the_pipe(script *s) {
    gather(s);
    switch (script_below(s, 3)) {
    case 0: script_set(s, "pipe-reset", 0, 0, 0, 0); break;
    case 1: script_reload(s); break;
    default:
        write32(s, FERRY_GC_PI_FIFO_ABORT, 1);
        write32(s, FERRY_GC_PI_FIFO_ABORT, 0);
        break;
    }
    gather(s);
}

static void look_at_ram(script *s) {
    uint32_t size = first_bank(s) + script_setting(s, "ram2-size");
    script_get(s, "ram",
               script_chance(s, 50) ? script_below(s, size + 1) : size - script_below(s, 6));
}

static void acknowledge(script *s, uint32_t sources) {
    read32(s, FERRY_GC_PI_CAUSE);
    write32(s, FERRY_GC_PI_CAUSE, script_chance(s, 70) ? sources : script_word(s));
    read32(s, FERRY_GC_PI_CAUSE);
}

static void interrupt(script *s) {
    uint32_t bit = script_below(s, 15);
    write32(s, FERRY_GC_PI_MASK, script_chance(s, 70) ? 1U << bit : script_word(s));
    script_set(s, "source", 2, bit, 1, 0);
    if (script_chance(s, 50)) {
        script_set(s, "source", 2, bit, 0, 0);
    }
    acknowledge(s, 1U << bit);
}

static void press_reset(script *s) {
    script_set(s, "reset-button", 1, 1, 0, 0);
    acknowledge(s, FERRY_GC_PI_SOURCE_RESET_BUTTON);
    script_set(s, "reset-button", 1, script_below(s, 2), 0, 0);
    read32(s, FERRY_GC_PI_CAUSE);
}

static void bus_error(script *s) {
    uint32_t code = 1 + script_below(s, FERRY_GC_PI_ERROR_FIFO_READ);
    script_set(s, "error", 2, code, script_word(s), 0);
    acknowledge(s, FERRY_GC_PI_SOURCE_ERROR);
    read32(s, FERRY_GC_PI_ERROR_CODE);
    read32(s, FERRY_GC_PI_ERROR_ADDRESS);
}

static void read_everything(script *s) {
    for (uint32_t address = FERRY_GC_PI_CAUSE; address <= FERRY_GC_PI_DRIVE_STRENGTH;
         address += 4) {
        read32(s, address);
    }
}

static void hot_reset(script *s) {
    write32(s, FERRY_GC_PI_RESET_CODE, script_word(s));
    script_reset(s);
    read_everything(s);
}

/* Drivers pulse one line and keep the rest, and Linux writes a byte. A Wii obeys only bit 0. */
static void ask_for_resets(script *s) {
    uint32_t code = script_chance(s, 50) ? script_word(s) & ~7U : 0;
    for (uint32_t writes = 1 + script_below(s, 3); writes != 0; writes--) {
        uint32_t width = SCRIPT_PICK(s, 32, 32, 32, 16, 8);
        uint32_t value = (code | SCRIPT_PICK(s, 3, 7, 1, 5, script_below(s, 8))) << (32 - width);
        script_write(s, 0, width, FERRY_GC_PI_RESET_CODE + script_below(s, 32 / width) * width / 8,
                     value >> (32 - width));
        if (script_chance(s, 15)) {
            script_reload(s);
        }
        read32(s, FERRY_GC_PI_RESET_CODE);
    }
}

static void send_many_bursts(script *s) {
    (script_chance(s, 70) ? set_up_large_ring : set_up_ring)(s);
    uint32_t way = script_below(s, 4);
    script_block(s, way == 0 ? script_many(s) / 32 + 1 : script_many(s));
    if (way == 0) {
        send_words(s, "bursts", 32);
    } else if (way == 1) {
        write32(s, FERRY_GC_PI_GATHER_PIPE, script_word(s));
    } else {
        send_words(s, "burst", SCRIPT_PICK(s, 1, 8));
    }
    script_block(s, 1);
    read32(s, FERRY_GC_PI_FIFO_CURRENT);
}

static void repeat_an_interrupt(script *s) {
    uint32_t bit = script_below(s, 15);
    write32(s, FERRY_GC_PI_MASK, 1U << bit);
    script_block(s, script_many(s));
    script_set(s, "source", 2, bit, 1, 0);
    if (script_chance(s, 70)) {
        script_set(s, "source", 2, bit, 0, 0);
        write32(s, FERRY_GC_PI_CAUSE, 1U << bit);
    }
    script_block(s, 1);
    acknowledge(s, 1U << bit);
}

static void begin(script *s) {
    uint32_t model = script_below(s, FERRY_GC_PI_MODEL_LEGACY + 1);
    bool real = script_chance(s, 40);
    script_option(s, "model", model);
    script_option(s, "ram-size",
                  !real                  ? small_bank(s)
                  : script_chance(s, 95) ? 0
                                         : MEM2_SIZE + SLOT);
    if (real) {
        script_option(s, "ram2-size", model == FERRY_GC_PI_MODEL_WII ? MEM2_SIZE : 0);
    } else {
        script_option(s, "ram2-size", script_chance(s, 60) ? small_bank(s) : 0);
    }
    if (script_chance(s, 80)) {
        (real && script_chance(s, 60) ? set_up_large_ring : set_up_ring)(s);
    }
}

static const script_move moves[] = {
    set_up_ring, redirect,           move_one_pointer, single_bursts,     many_bursts,
    gather,      interrupt_the_pipe, look_at_ram,      interrupt,         press_reset,
    bus_error,   read_everything,    hot_reset,        set_up_large_ring, ask_for_resets,
};

static const script_move long_runs[] = {send_many_bursts, send_many_bursts, send_many_bursts,
                                        repeat_an_interrupt};

const fuzz_profile gc_pi_profile = {.begin = begin,
                                    .moves = moves,
                                    .move_count = FERRY_COUNT(moves),
                                    .long_runs = long_runs,
                                    .long_run_count = FERRY_COUNT(long_runs)};
