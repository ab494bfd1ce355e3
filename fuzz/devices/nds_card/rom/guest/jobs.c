#include "fuzz/devices/nds_card/rom/guest/jobs.h"

#define DMA_SOURCE 0x040000D4
#define DMA_DESTINATION 0x040000D8
#define DMA_CONTROL 0x040000DC
#define TIMER_COUNT 0x04000104
#define TIMER_CONTROL 0x04000106

#define DMA_ENABLE 0x80000000U
enum { DMA_FIXED_SOURCE = 0x01000000, DMA_REPEAT = 0x02000000, DMA_ONE_WORD = 0x04000001 };
enum { TIMER_ENABLE = 0x80, LONGEST_TRANSFER = 0x1000 };

/* For a word: the longest gaps, on a device that is eight times too slow. */
#define PATIENCE (8 * 66200)
/* No card of the ROM's has this word where a case reads. */
#define UNTOUCHED 0xA5C3A5C3U

typedef struct stopwatch {
    uint32_t last;
    uint32_t cycles;
    uint32_t looks;
} stopwatch;

static inline stopwatch start_watch(void) {
    return (stopwatch){.last = bus_read(TIMER_COUNT, 16)};
}

static inline uint32_t look(stopwatch *watch) {
    uint32_t now = bus_read(TIMER_COUNT, 16);
    watch->cycles += (uint16_t)(now - watch->last);
    watch->last = now;
    return watch->cycles;
}

/* A look takes more than a cycle, so this ends even if the timer stands still. */
static inline bool has_run(stopwatch *watch, uint32_t cycles) {
    return look(watch) >= cycles || ++watch->looks >= cycles;
}

static bool await_word(uint32_t quiet) {
    uint32_t romctrl = bus_read(ROMCTRL, 32);
    if (romctrl & ROMCTRL_DRQ) {
        return true;
    }
    for (stopwatch watch = start_watch(); !(romctrl & ROMCTRL_DRQ);) {
        if (has_run(&watch, romctrl & ROMCTRL_BUSY ? PATIENCE : quiet)) {
            return false;
        }
        romctrl = bus_read(ROMCTRL, 32);
    }
    return true;
}

/* A transfer is let run to its end, since emulators differ on what abandoning does (CARD-30b). */
static void drain(uint32_t quiet) {
    for (uint32_t round = 0; round < 2; round++) {
        for (uint32_t i = 0; i <= LONGEST_TRANSFER && await_word(round * quiet); i++) {
            if (bus_read(ROMCTRL, 32) & ROMCTRL_WRITE) {
                bus_write(DATA_PORT, 32, 0);
            }
            bus_read(DATA_PORT, 32);
        }
        bus_write(ROMCTRL, 32, ROMCTRL_RELEASE);
    }
}

static uint32_t read_words(uint32_t romctrl, uint32_t count) {
    uint32_t taken = 0;
    bus_write(ROMCTRL, 32, romctrl);
    while (taken < count && await_word(PATIENCE)) {
        JOB_WORDS[taken++] = bus_read(DATA_PORT, 32);
    }
    return taken;
}

static void arm_channel(uint32_t cpu, uint32_t source, uint32_t index, uint32_t repeat) {
    uint32_t card_mode = cpu == ARM9 ? 5 << 27 : 2 << 28; /* CARD-27 */
    bus_write(DMA_SOURCE, 32, source);
    bus_write(DMA_DESTINATION, 32, (uintptr_t)&JOB_WORDS[index]);
    bus_write(DMA_CONTROL, 32, DMA_ENABLE | card_mode | DMA_FIXED_SOURCE | DMA_ONE_WORD | repeat);
}

static void mark_words(uint32_t count) {
    for (uint32_t i = 0; i <= count; i++) {
        JOB_WORDS[i] = UNTOUCHED;
    }
}

static bool await_channel(uint32_t index) {
    enum { LAST_WORD_CYCLES = 500 };
    stopwatch watch = start_watch();
    while (JOB_WORDS[index] == UNTOUCHED && (bus_read(ROMCTRL, 32) & ROMCTRL_BUSY) &&
           !has_run(&watch, PATIENCE)) {
    }
    for (watch = start_watch(); JOB_WORDS[index] == UNTOUCHED;) {
        if (has_run(&watch, LAST_WORD_CYCLES)) {
            return false;
        }
    }
    return true;
}

/* A repeating channel cannot be told when to stop, so part of a transfer goes a word at a time. */
static uint32_t move_words(uint32_t cpu, uint32_t romctrl, uint32_t count) {
    uint32_t moved = 0;
    mark_words(count);
    if (romctrl != 0) {
        arm_channel(cpu, DATA_PORT, 0, DMA_REPEAT);
        bus_write(ROMCTRL, 32, romctrl);
    }
    for (; moved < count; moved++) {
        if (romctrl == 0) {
            bus_write(DMA_CONTROL, 32, 0);
            arm_channel(cpu, DATA_PORT, moved, 0);
        }
        if (!await_channel(moved)) {
            break;
        }
    }
    bus_write(DMA_CONTROL, 32, 0);
    return moved + (romctrl == 0 && JOB_WORDS[count] != UNTOUCHED);
}

/* The channel copies a word of RAM, so the card's word stays where it is. */
static bool is_requesting(uint32_t cpu) {
    enum { START_CYCLES = 200 };
    JOB_WORDS[0] = 0;
    JOB_WORDS[1] = UNTOUCHED;
    arm_channel(cpu, (uintptr_t)JOB_WORDS, 1, 0);
    for (stopwatch watch = start_watch(); !has_run(&watch, START_CYCLES);) {
    }
    bus_write(DMA_CONTROL, 32, 0);
    return JOB_WORDS[1] != UNTOUCHED;
}

/* An emulator's timer may stand still, or move in leaps. */
static bool timer_is_smooth(void) {
    enum { SAMPLE_CYCLES = 5000 };
    uint32_t leaps = 0;
    stopwatch watch = start_watch();
    for (uint32_t before = 0; !has_run(&watch, SAMPLE_CYCLES); before = watch.cycles) {
        leaps += watch.cycles - before > RACE_TOLERANCE ? watch.cycles - before : 0;
    }
    return watch.cycles >= SAMPLE_CYCLES && leaps < SAMPLE_CYCLES / 4;
}

/* Times count from just before the first move, which is made by `first_done`. */
__attribute__((noinline)) static bool make_moves(const race_move *moves, job *j) {
    const race_move *end = moves + j->count;
    uint32_t *value = j->values;
    uint32_t first_done = 0;
    bool in_time = true;
    stopwatch watch = {0, 0, 0};
    for (const race_move *move = moves; move < end; move++, value++) {
        uint32_t kind = move->kind;
        uint32_t width = move->width;
        uint32_t address = move->address;
        uint32_t word = move->value;
        if (kind >= MOVE_POLL) {
            uint32_t mask = move->mask;
            uint32_t deadline = move->deadline;
            uint32_t not_yet = first_done;
            bool is_late = has_run(&watch, deadline);
            while (((bus_read(address, width) ^ word) & mask) != 0 && !is_late) {
                not_yet = watch.cycles;
                is_late = has_run(&watch, deadline);
            }
            j->latest = look(&watch);
            j->soonest = not_yet - first_done;
            break;
        }
        if (move == moves) {
            watch = start_watch();
        } else if (move->pause != 0) {
            for (uint32_t due = watch.cycles + move->pause; !has_run(&watch, due);) {
            }
        }
        if (kind == MOVE_WRITE) {
            bus_write(address, width, word);
            look(&watch);
        } else {
            word = bus_read(address, width);
            look(&watch);
            *value = word;
        }
        if (move == moves) {
            first_done = watch.cycles;
        } else {
            in_time &= watch.cycles <= move->deadline;
        }
    }
    return in_time;
}

/* The moves are first made on a word of RAM, to bring their code into the cache. */
static bool race(uint32_t cpu, job *j) {
    enum { DRY_RUN_CYCLES = 500 };
    static race_move moves[RACE_MOST_MOVES];
    for (uint32_t i = 0; i < j->count; i++) {
        volatile race_move *move = &moves[i];
        move->kind = j->moves[i].kind;
        move->width = j->moves[i].width;
        move->address = (uintptr_t)&JOB_WORDS[i];
        move->value = j->moves[i].value;
        move->mask = j->moves[i].mask;
        move->pause = j->moves[i].pause;
        move->deadline = DRY_RUN_CYCLES;
        JOB_WORDS[i] = ~move->value;
    }
    make_moves(moves, j);
    for (uint32_t i = 0; i < j->count; i++) {
        moves[i].address = j->moves[i].address;
        moves[i].deadline = j->moves[i].deadline;
    }
    if (moves[j->count - 1].kind == MOVE_POLL_WITH_DMA) {
        arm_channel(cpu, DATA_PORT, 0, DMA_REPEAT);
    }
    bool in_time = make_moves(moves, j);
    bus_write(DMA_CONTROL, 32, 0);
    return in_time;
}

uint32_t job_run(uint32_t cpu, job *j) {
    static bool timer_runs;
    if (!timer_runs) {
        bus_write(TIMER_CONTROL, 16, 0);
        bus_write(TIMER_COUNT, 16, 0);
        bus_write(TIMER_CONTROL, 16, TIMER_ENABLE);
        bus_write(DMA_CONTROL, 32, 0);
        timer_runs = true;
    }
    switch (j->kind) {
    case JOB_DRAIN: drain(j->count); return 0;
    case JOB_READ: return read_words(j->romctrl, j->count);
    case JOB_DMA: return move_words(cpu, j->romctrl, j->count);
    case JOB_DMA_REQUEST: return is_requesting(cpu);
    case JOB_TIMER: return timer_is_smooth();
    default: return race(cpu, j);
    }
}
