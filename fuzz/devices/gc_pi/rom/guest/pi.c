/* A trace's steps on the Processor Interface. */
#include "fuzz/devices/gc_pi/rom/actions.h"
#include "fuzz/devices/gc_pi/rom/guest/console.h"
#include "fuzz/devices/gc_pi/rom/guest/gpu.h"
#include "fuzz/rom/guest/report.h"

#define BLOCK 0x0C003000U

/* Registers, by their index in the block. */
enum { CAUSE, MASK, START = 3, END, CURRENT, ABORT, ERROR_CODE, ERROR_ADDRESS, RESET_CODE };
enum { REGISTERS = 64, ALL_SOURCES = 0x7FFF, NO_RESET = 0x7 };
enum { BURST_SIZE = 32, BURST_TICKS = 40 };

/* The bits of FIFO_CURRENT where one model or another has its Wrapped flag. */
#define FLAG_PLACES 0x2C000000U

/* The registers that the case may change, as they were before it. */
static struct {
    const char *name; /* NULL for the others */
    uint32_t value;
} saved[REGISTERS];

static uint32_t needs;
/* The bits that FIFO_CURRENT kept when the case last wrote it. */
static uint32_t current_as_written;
static uint32_t burst_count;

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

/* Drivers wait after each write. An abort may leave the command processor linked (PI-20). */
static void follow_abort(uint32_t written) {
    static bool was_aborting;
    settle();
    if (was_aborting && !(written & 1)) {
        gpu_stop();
    }
    was_aborting = written & 1;
}

static void write_register(const rom_step *step) {
    io_write(step->address, step->width, step->value);
    if (step->address == BLOCK + 4 * CURRENT && step->width == 32) {
        current_as_written = pi_read(CURRENT) & step->value;
    } else if ((step->address - BLOCK) / 4 == ABORT) {
        follow_abort(step->value);
    }
}

/* A byte store to uncached RAM, which may spoil all eight bytes there. */
static void access_badly(uint32_t address) {
    uint32_t first = io_read(address, 32);
    uint32_t second = io_read(address + 4, 32);
    io_write(address, 8, 0);
    io_write(address, 32, first);
    io_write(address + 4, 32, second);
}

/* The exporter knows where a right PI sends bursts. A wrong one must not hit the program or leave
 * RAM. A high bit of FIFO_CURRENT is taken for a flag, unless the PI kept it from a write. */
static bool is_aimed_safely(uint32_t address_bits) {
    uint32_t address = pi_read(CURRENT) & address_bits;
    if (GAMECUBE_RAM_IS_FREE(address)) {
        return true;
    }
    if (needs & NEEDS_FAIR_BLAME && GAMECUBE_RAM_IS_FREE(address & ~FLAG_PLACES)) {
        report_lack("a stray high bit makes a burst unsafe");
    } else {
        report_trouble("gave up a burst to ", address, 32);
    }
    return false;
}

static bool store_words(const rom_step *step, uint32_t first, uint32_t count) {
    uint32_t address_bits = step->mask | pi_read(START) | current_as_written;
    for (uint32_t i = first; i < first + count; i++) {
        if (!is_aimed_safely(address_bits)) {
            return false;
        }
        io_write(step->address, step->width, step_words(step)[i]);
    }
    return true;
}

/* The command processor is linked for one burst at a time, so that its ring never overflows. */
static bool store_and_count(const rom_step *step) {
    uint32_t count = step->word_count == 1 ? 1 : BURST_SIZE / 4;
    bool goes_on = true;
    for (uint32_t first = 0; goes_on && first < step->word_count; first += count) {
        gpu_link(pi_read(START), pi_read(END), pi_read(CURRENT) & step->mask);
        goes_on = store_words(step, first, count);
        machine_wait(BURST_TICKS);
        burst_count += gpu_unlink() / BURST_SIZE;
    }
    return goes_on;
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
    case ACTION_READ:
    case ACTION_STRICT_READ: *value = io_read(step->address, step->width); break;
    case ACTION_GET_IRQ: *value = cpu_is_interrupted(); break;
    case ACTION_GET_RAM: *value = read_ram(step); break;
    case ACTION_GET_PIPE_BYTES: *value = count_pipe_bytes(step); break;
    case ACTION_GET_BURST_COUNT: *value = burst_count; break;
    case ACTION_GET_ABORT: return gpu_take_abort(value);
    case ACTION_SET_SOURCE: return source_set(step->address, step->value);
    case ACTION_BAD_ACCESS: access_badly(step->address); break;
    case ACTION_RESET_PIPE: cpu_reset_pipe(); break;
    default:
        return needs & NEEDS_BURST_COUNT ? store_and_count(step)
                                         : store_words(step, 0, step->word_count);
    }
    return true;
}

static void quieten(void) {
    cpu_reset_pipe();
    sources_lower();
    pi_write(MASK, 0);
    pi_write(CAUSE, ALL_SOURCES);
    pi_write(START, 0);
    pi_write(END, 0);
    pi_write(CURRENT, 0);
    current_as_written = burst_count = 0;
}

static void save(uint32_t index, const char *name) {
    saved[index].name = name;
    saved[index].value = pi_read(index);
}

/* Only another bad access can put ERROR_ADDRESS back. */
static void restore_error_report(void) {
    uint32_t address = saved[ERROR_ADDRESS].value;
    if (pi_read(ERROR_ADDRESS) != address && address % 8 == 0 && GAMECUBE_RAM_IS_FREE(address)) {
        access_badly(address);
    }
    if (pi_read(ERROR_CODE) != saved[ERROR_CODE].value) {
        pi_write(ERROR_CODE, saved[ERROR_CODE].value);
    }
    pi_write(CAUSE, 1U << SOURCE_ERROR);
}

static bool bad_accesses_are_noticed(void) {
    access_badly(GAMECUBE_SPARE_SLOT);
    bool noticed = (pi_read(CAUSE) & 1U << SOURCE_ERROR) != 0;
    restore_error_report();
    return noticed;
}

/* Returns what the machine lacks, or 0. */
static const char *prepare(void) {
    if (needs & NEEDS_BAD_ACCESS) {
        save(ERROR_CODE, "ERROR_CODE");
        save(ERROR_ADDRESS, "ERROR_ADDRESS");
    }
    if (needs & NEEDS_ERROR_SOURCE && !bad_accesses_are_noticed()) {
        return "no bad access raises source 0 (PI-08)";
    }
    if (needs & NEEDS_BURST_COUNT && !gpu_can_count()) {
        return "the command processor keeps no count";
    }
    return needs & NEEDS_ABORTS ? gpu_watch_for_abort() : 0;
}

const char *machine_begin_case(const rom_case *c) {
    needs = c->needs;
    for (uint32_t index = 0; index < REGISTERS; index++) {
        saved[index].name = 0;
    }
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
    return prepare();
}

static void restore(uint32_t index) {
    uint32_t wanted = saved[index].value;
    if (index != CAUSE && pi_read(index) != wanted) {
        pi_write(index, index == RESET_CODE ? wanted | NO_RESET : wanted);
    }
    if (pi_read(index) != wanted) {
        static rom_step read = {.action = ACTION_READ, .width = 32};
        read.address = BLOCK + 4 * index;
        read.value = wanted;
        report_leftover(saved[index].name, &read, pi_read(index));
    }
}

static bool writes_abort(const rom_case *c) {
    for (const rom_place *entry = at_place(c->steps); *entry != 0; entry++) {
        const rom_step *step = step_at(*entry);
        if (step->action == ACTION_WRITE && (step->address - BLOCK) / 4 == ABORT) {
            return true;
        }
    }
    return false;
}

void machine_end_case(const rom_case *c) {
    if (writes_abort(c)) {
        pi_write(ABORT, 0);
        follow_abort(0);
    }
    if (needs & NEEDS_ABORTS) {
        gpu_end_watch();
    }
    if (needs & NEEDS_BAD_ACCESS) {
        restore_error_report();
    }
    quieten();
    for (uint32_t index = 0; index < REGISTERS; index++) {
        if (saved[index].name) {
            restore(index);
        }
    }
}
