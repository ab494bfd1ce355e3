/* The command processor and the pixel engine. Their commands come from a buffer that the CPU fills,
 * so that they need nothing of the PI's ring. */
#include "fuzz/devices/gc_pi/rom/guest/gpu.h"

#include "fuzz/devices/gc_pi/rom/guest/console.h"
#include "fuzz/rom/guest/report.h"

#define COMMAND_PROCESSOR 0x0C000000U
#define PIXEL_CONTROL 0x0C00100AU
#define PIXEL_TOKEN 0x0C00100EU

/* The command processor's registers. Those from RING_START on are pairs of 16 bits. */
enum { STATUS = 0x00, CONTROL = 0x02, CLEAR = 0x04 };
enum { RING_START = 0x20, RING_END = 0x24, HIGH_MARK = 0x28, LOW_MARK = 0x2C };
enum { DISTANCE = 0x30, WRITE_POINTER = 0x34, READ_POINTER = 0x38 };
enum { READS = 0x01, UNDERFLOW_INTERRUPTS = 0x08, LINKED = 0x10 };
enum { HAS_UNDERFLOWED = 0x02, BOTH_MARKS = 0x03 };
enum { RING_SIZE = 0x10000, BLOCK_SIZE = 32 };

/* The pixel engine's interrupts. Two bits higher, each is acknowledged. */
enum { TOKEN_INTERRUPTS = 1, FINISH_INTERRUPTS = 2 };

/* A command is LOAD, one of these registers, and three bytes for it. A zero byte does nothing. */
enum { LOAD = 0x61, FINISH = 0x45, TOKEN = 0x47, TOKEN_THAT_INTERRUPTS = 0x48, COMMAND_SIZE = 5 };
/* Tokens that mark a block as done have this bit, which the two in the watch for aborts lack. */
enum { MARK = 0x8000 };

static const char no_answer[] = "the GPU runs no commands";

static _Alignas(BLOCK_SIZE) volatile uint8_t block[BLOCK_SIZE];
static uint32_t underflow_interrupts, pixel_interrupts;
static bool is_watching;

static void write_half(uint32_t offset, uint32_t value) {
    io_write(COMMAND_PROCESSOR + offset, 16, value);
}

static void write_pair(uint32_t offset, uint32_t value) {
    write_half(offset, value);
    write_half(offset + 2, value >> 16);
}

static uint32_t read_pair(uint32_t offset) {
    return io_read(COMMAND_PROCESSOR + offset, 16) | io_read(COMMAND_PROCESSOR + offset + 2, 16)
                                                         << 16;
}

void gpu_stop(void) {
    write_half(CONTROL, 0);
}

static void set_ring(uint32_t start, uint32_t end, uint32_t next, uint32_t waiting) {
    gpu_stop();
    write_pair(RING_START, start);
    write_pair(RING_END, end);
    write_pair(READ_POINTER, next);
    write_pair(WRITE_POINTER, next + waiting);
    write_pair(DISTANCE, waiting);
}

static void put_command(uint32_t at, uint32_t target, uint32_t value) {
    block[at] = LOAD;
    block[at + 1] = (uint8_t)target;
    block[at + 3] = (uint8_t)(value >> 8);
    block[at + 4] = (uint8_t)value;
}

/* The ring is always below its low mark, so underflow is there for whoever enables it. */
static void send_block(void) {
    machine_flush(block, BLOCK_SIZE);
    set_ring(physical(block), physical(block) + RING_SIZE - BLOCK_SIZE, physical(block),
             BLOCK_SIZE);
    write_pair(HIGH_MARK, RING_SIZE * 3 / 4);
    write_pair(LOW_MARK, RING_SIZE / 2);
    write_half(CLEAR, BOTH_MARKS);
    write_half(CONTROL, READS | underflow_interrupts);
}

static void clear_block(void) {
    for (uint32_t i = 0; i < BLOCK_SIZE; i++) {
        block[i] = 0;
    }
}

/* Sends the block with a new token as its second command. That shows when the first is done. */
static bool run_block(void) {
    uint32_t token = MARK | ((io_read(PIXEL_TOKEN, 16) + 1) & 0xFF);
    put_command(COMMAND_SIZE, TOKEN, token);
    send_block();
    bool answered = io_await(PIXEL_TOKEN, 16, 0xFFFF, token);
    clear_block();
    return answered;
}

static bool set_pixel_interrupt(uint32_t which, uint32_t target, uint32_t value, bool level) {
    bool was_raised = (pixel_interrupts & which) != 0;
    pixel_interrupts = level ? pixel_interrupts | which : pixel_interrupts & ~which;
    io_write(PIXEL_CONTROL, 16, pixel_interrupts | (level && was_raised ? 0 : which << 2));
    if (!level || was_raised) {
        return true;
    }
    put_command(0, target, value);
    return run_block();
}

bool gpu_set_token(bool level) {
    return set_pixel_interrupt(TOKEN_INTERRUPTS, TOKEN_THAT_INTERRUPTS, 0, level);
}

bool gpu_set_finish(bool level) {
    return set_pixel_interrupt(FINISH_INTERRUPTS, FINISH, 2, level);
}

/* An emulator's GPU may have a thread of its own, so a token shows that it has seen the change. */
bool gpu_set_underflow(bool level) {
    if (!level && !underflow_interrupts) {
        return true;
    }
    underflow_interrupts = level ? UNDERFLOW_INTERRUPTS : 0;
    return run_block() &&
           (!level || io_await(COMMAND_PROCESSOR + STATUS, 16, HAS_UNDERFLOWED, HAS_UNDERFLOWED));
}

bool gpu_can_count(void) {
    set_ring(0, RING_SIZE, 0, BLOCK_SIZE);
    bool keeps_distance = read_pair(DISTANCE) == BLOCK_SIZE;
    set_ring(0, RING_SIZE, 0, 0);
    return keeps_distance;
}

void gpu_link(uint32_t start, uint32_t end, uint32_t current) {
    set_ring(start, end, current, 0);
    write_half(CONTROL, LINKED);
}

uint32_t gpu_unlink(void) {
    gpu_stop();
    return read_pair(DISTANCE);
}

/* The GPU is left with a command that lacks its last two bytes, which an abort must drop. */
const char *gpu_watch_for_abort(void) {
    block[BLOCK_SIZE - 3] = LOAD;
    block[BLOCK_SIZE - 2] = TOKEN;
    is_watching = run_block();
    return is_watching ? 0 : no_answer;
}

/* The next command sets the token to 0. But if the part of one is still there, the first two bytes
 * finish that, and so become the token. Returns the token. */
static uint32_t finish_command(void) {
    put_command(0, TOKEN, 0);
    send_block();
    io_await(PIXEL_TOKEN, 16, MARK, 0);
    clear_block();
    is_watching = false;
    return io_read(PIXEL_TOKEN, 16);
}

bool gpu_take_abort(uint32_t *aborted) {
    uint32_t answer = finish_command();
    *aborted = answer == 0;
    if (answer & MARK || gpu_watch_for_abort()) {
        report_lack(no_answer);
        return false;
    }
    return true;
}

void gpu_end_watch(void) {
    if (is_watching) {
        finish_command();
    }
}
