/* A trace's steps on the Processor Interface. */
#include "fuzz/devices/gc_pi/rom/actions.h"
#include "fuzz/devices/gc_pi/rom/guest/console.h"
#include "fuzz/rom/guest/report.h"

#define BLOCK 0x0C003000U

/* Registers, by their index in the block. */
enum { CAUSE, MASK, START = 3, END, CURRENT, ABORT, RESET_CODE = 9, REGISTERS = 64 };
enum { LATCHING_SOURCES = 0x3003, KEEP_RUNNING = 0x3, BURST_SIZE = 32, BURST_TICKS = 40 };

/* The registers that the case may change, as they were before it. */
static struct {
    const char *name; /* NULL for the others */
    uint32_t value;
} saved[REGISTERS];

/* FIFO_CURRENT as it read just after the case last wrote it. */
static uint32_t current_as_written;

static uint32_t pi_read(uint32_t index) {
    return io_read(BLOCK + 4 * index, 32);
}

static void pi_write(uint32_t index, uint32_t value) {
    io_write(BLOCK + 4 * index, 32, value);
}

/* Through the cache, since a narrow uncached store is a bus error (PI-08). */
static volatile uint8_t *ram_at(const rom_step *step) {
    return (volatile uint8_t *)(uintptr_t)(GAMECUBE_CACHED | step->address);
}

static uint32_t read_ram(const rom_step *step) {
    volatile uint8_t *at = ram_at(step);
    machine_flush(at, 4);
    return (uint32_t)at[0] << 24 | (uint32_t)at[1] << 16 | (uint32_t)at[2] << 8 | at[3];
}

static void clear_ram(const rom_step *step) {
    for (uint32_t i = 0; i < 4; i++) {
        ram_at(step)[i] = 0;
    }
    machine_flush(ram_at(step), 4);
}

static void write_register(const rom_step *step) {
    io_write(step->address, step->width, step->value);
    if (step->address == BLOCK + 4 * CURRENT && step->width == 32) {
        current_as_written = pi_read(CURRENT);
    }
}

/* The exporter knows where a right PI sends bursts. A wrong one must not hit the program or leave
 * RAM. A high bit of FIFO_CURRENT is taken for a flag, unless the PI kept it from a write. */
static bool gather(const rom_step *step) {
    uint32_t address_bits = step->mask | pi_read(START) | current_as_written;
    for (uint32_t i = 0; i < step->word_count; i++) {
        uint32_t address = pi_read(CURRENT) & address_bits;
        if (!GAMECUBE_RAM_IS_FREE(address)) {
            report_trouble("gave up a burst to ", address, 32);
            return false;
        }
        io_write(step->address, step->width, step_words(step)[i]);
    }
    return true;
}

/* No register counts the waiting bytes. So they are pushed out into a spare slot, with zeros until
 * the burst comes, and then sent again. That burst wraps, which alone can set the Wrapped flag. */
static uint32_t count_pipe_bytes(const rom_step *step) {
    uint32_t start = pi_read(START);
    uint32_t end = pi_read(END);
    uint32_t current = pi_read(CURRENT);
    pi_write(START, current);
    pi_write(END, step->address);
    pi_write(CURRENT, GAMECUBE_SPARE_SLOT);
    uint32_t before = pi_read(CURRENT);
    uint32_t waiting = BURST_SIZE;
    for (; waiting != 0 && pi_read(CURRENT) == before; waiting--) {
        io_write(GATHER_PIPE, 8, 0);
        machine_wait(BURST_TICKS);
    }
    bool has_burst = pi_read(CURRENT) != before;
    pi_write(START, start);
    pi_write(END, end);
    if (pi_read(CURRENT) != current) {
        pi_write(CURRENT, current);
    }
    for (uint32_t i = 0; i < waiting; i++) {
        io_write(GATHER_PIPE, 8, io_read(GAMECUBE_SPARE_SLOT + i, 8));
    }
    return has_burst ? waiting : BURST_SIZE;
}

bool machine_perform(const rom_step *step, uint32_t *value) {
    switch (step->action) {
    case ACTION_WRITE: write_register(step); break;
    case ACTION_READ: *value = io_read(step->address, step->width); break;
    case ACTION_GET_IRQ: *value = cpu_is_interrupted(); break;
    case ACTION_GET_RAM: *value = read_ram(step); break;
    case ACTION_GET_PIPE_BYTES: *value = count_pipe_bytes(step); break;
    case ACTION_SET_VIDEO_IRQ: video_set_interrupt(step->value); break;
    case ACTION_RESET_PIPE: cpu_reset_pipe(); break;
    default: return gather(step);
    }
    return true;
}

static void quieten(void) {
    cpu_reset_pipe();
    video_set_interrupt(false);
    pi_write(MASK, 0);
    pi_write(CAUSE, LATCHING_SOURCES);
    pi_write(START, 0);
    pi_write(END, 0);
    pi_write(CURRENT, 0);
    current_as_written = 0;
}

static void save(uint32_t index, const char *name) {
    saved[index].name = name;
    saved[index].value = pi_read(index);
}

const char *machine_begin_case(const rom_case *c) {
    quieten();
    save(CAUSE, "CAUSE");
    save(CURRENT, "FIFO_CURRENT");
    for (const rom_place *entry = at_place(c->steps); *entry != 0; entry++) {
        const rom_step *step = step_at(*entry);
        uint32_t index = (step->address - BLOCK) / 4;
        if (step->action == ACTION_WRITE && index != ABORT) {
            save(index, text_at(step->subject));
        } else if (step->action == ACTION_GET_RAM) {
            clear_ram(step);
        }
    }
    return 0;
}

void machine_end_case(const rom_case *c) {
    for (const rom_place *entry = at_place(c->steps); *entry != 0; entry++) {
        const rom_step *step = step_at(*entry);
        if (step->action == ACTION_WRITE && (step->address - BLOCK) / 4 == ABORT) {
            pi_write(ABORT, 0);
        }
    }
    quieten();
    for (uint32_t index = 0; index < REGISTERS; index++) {
        if (!saved[index].name) {
            continue;
        }
        uint32_t wanted = saved[index].value;
        if (index != CAUSE && pi_read(index) != wanted) {
            pi_write(index, index == RESET_CODE ? wanted | KEEP_RUNNING : wanted);
        }
        if (pi_read(index) != wanted) {
            static rom_step read = {.action = ACTION_READ, .width = 32};
            read.address = BLOCK + 4 * index;
            read.value = wanted;
            report_leftover(saved[index].name, &read, pi_read(index));
        }
        saved[index].name = 0;
    }
}
