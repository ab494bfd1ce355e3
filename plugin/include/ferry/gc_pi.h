/* GameCube and Wii Processor Interface: the interrupt controller, and the ring in RAM that takes
 * the CPU's 32-byte bursts of graphics commands. The rules are in docs/spec/gc-pi.md.
 *
 * Pass it every access for which ferry_gc_pi_decodes is true; addresses are physical. Drive the
 * CPU's interrupt input from ferry_gc_pi_irq after each write and each input. A host with its own
 * gather pipe keeps those stores, and calls ferry_gc_pi_burst or ferry_gc_pi_bursts. Either way,
 * tell your command processor of one burst each time that ferry_gc_pi_burst_count grows by one.
 * The block has no timing. */
#ifndef FERRY_GC_PI_H
#define FERRY_GC_PI_H

#include "ferry/device.h"

#ifdef __GNUC__
#define FERRY_GC_PI_PRIVATE_COPY __builtin_memcpy
#else
#include <string.h>
#define FERRY_GC_PI_PRIVATE_COPY memcpy
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* The bus clock of a GameCube. Nothing in this device depends on it. */
#define FERRY_GC_PI_CLOCK_HZ 162000000U

#define FERRY_GC_PI_BLOCK 0x0C003000U
#define FERRY_GC_PI_BLOCK_SIZE 0x100U
#define FERRY_GC_PI_CAUSE 0x0C003000U
#define FERRY_GC_PI_MASK 0x0C003004U
#define FERRY_GC_PI_FIFO_START 0x0C00300CU
#define FERRY_GC_PI_FIFO_END 0x0C003010U
#define FERRY_GC_PI_FIFO_CURRENT 0x0C003014U
#define FERRY_GC_PI_FIFO_ABORT 0x0C003018U
#define FERRY_GC_PI_ERROR_CODE 0x0C00301CU
#define FERRY_GC_PI_ERROR_ADDRESS 0x0C003020U
#define FERRY_GC_PI_RESET_CODE 0x0C003024U
#define FERRY_GC_PI_UNKNOWN_28 0x0C003028U
#define FERRY_GC_PI_REVISION 0x0C00302CU
#define FERRY_GC_PI_DRIVE_STRENGTH 0x0C003030U
#define FERRY_GC_PI_GATHER_PIPE 0x0C008000U
#define FERRY_GC_PI_GATHER_PIPE_SIZE 0x1000U

/* Interrupt sources, as bits of CAUSE and MASK. */
#define FERRY_GC_PI_SOURCE_ERROR 0x0001U
#define FERRY_GC_PI_SOURCE_RESET_BUTTON 0x0002U
#define FERRY_GC_PI_SOURCE_DVD 0x0004U
#define FERRY_GC_PI_SOURCE_SI 0x0008U
#define FERRY_GC_PI_SOURCE_EXI 0x0010U
#define FERRY_GC_PI_SOURCE_AI 0x0020U
#define FERRY_GC_PI_SOURCE_DSP 0x0040U
#define FERRY_GC_PI_SOURCE_MEMORY 0x0080U
#define FERRY_GC_PI_SOURCE_VI 0x0100U
#define FERRY_GC_PI_SOURCE_PE_TOKEN 0x0200U
#define FERRY_GC_PI_SOURCE_PE_FINISH 0x0400U
#define FERRY_GC_PI_SOURCE_CP 0x0800U
#define FERRY_GC_PI_SOURCE_DEBUGGER 0x1000U
#define FERRY_GC_PI_SOURCE_HSP 0x2000U
#define FERRY_GC_PI_SOURCE_HOLLYWOOD 0x4000U
#define FERRY_GC_PI_CAUSE_BUTTON_RELEASED 0x10000U

/* The Wrapped flag in FIFO_CURRENT, for each model. */
#define FERRY_GC_PI_WRAPPED_GAMECUBE 0x04000000U
#define FERRY_GC_PI_WRAPPED_WII 0x20000000U
#define FERRY_GC_PI_WRAPPED_LEGACY 0x08000000U

#define FERRY_GC_PI_FIFO_ABORT_REQUEST 0x1U

/* Active low in RESET_CODE; set in ferry_gc_pi_take_resets. */
#define FERRY_GC_PI_RESET_SYSTEM 0x1U
#define FERRY_GC_PI_RESET_MEMORY 0x2U
#define FERRY_GC_PI_RESET_DRIVE 0x4U

#define FERRY_GC_PI_BURST_SIZE 32U
#define FERRY_GC_PI_RAM2_ADDRESS 0x10000000U
#define FERRY_GC_PI_MAX_RAM_SIZE 0x08000000U

/* The most that ferry_gc_pi_save writes in this release. */
#define FERRY_GC_PI_STATE_SIZE 94U

typedef enum ferry_gc_pi_model {
    FERRY_GC_PI_MODEL_GAMECUBE,
    FERRY_GC_PI_MODEL_WII,
    FERRY_GC_PI_MODEL_LEGACY /* the older documented layout, on which real drivers fail */
} ferry_gc_pi_model;

/* What was wrong with a bus access (PI-22). */
typedef enum ferry_gc_pi_error_code {
    FERRY_GC_PI_ERROR_MISALIGNED = 1,
    FERRY_GC_PI_ERROR_TRANSFER_TYPE,
    FERRY_GC_PI_ERROR_SIZE,
    FERRY_GC_PI_ERROR_RANGE,
    FERRY_GC_PI_ERROR_ROM_WRITE,
    FERRY_GC_PI_ERROR_FIFO_READ
} ferry_gc_pi_error_code;

/* Start from all zeros, which is the default for every field, now and in later releases.
 * RAM is the caller's, in the guest's byte order, and must outlive the device. A bank holds up to
 * FERRY_GC_PI_MAX_RAM_SIZE bytes. With no RAM, every burst is dropped. */
typedef struct ferry_gc_pi_config {
    ferry_gc_pi_model model;
    uint8_t *ram; /* from address 0 */
    size_t ram_size;
    uint8_t *ram2; /* the Wii's MEM2, from FERRY_GC_PI_RAM2_ADDRESS */
    size_t ram2_size;
} ferry_gc_pi_config;

/* Private: the slots ahead of Current that lie in RAM and need no check, and the values that
 * Current and the burst count will have once they are full. A usual burst moves `next` alone. */
struct ferry_gc_pi_run {
    uint8_t *next;
    uint8_t *stop;
    uint32_t current_at_stop;
    uint32_t count_at_stop;
};

/* The fields are private, and may change between releases. */
typedef struct ferry_gc_pi {
    struct ferry_gc_pi_run run;
    uint32_t wrapped; /* the flag, in its place */
    uint32_t start;
    uint32_t end;
    uint32_t cause;
    uint32_t mask;
    uint32_t error_code;
    uint32_t error_address;
    uint32_t reset_code;
    uint32_t unknown_28;
    uint32_t drive_strength;
    uint8_t pipe[FERRY_GC_PI_BURST_SIZE + 4];
    uint8_t pipe_bytes;
    uint8_t resets;
    bool dropped;
    bool aborted;
    ferry_gc_pi_config config;
} ferry_gc_pi;

/* The same device behind the device interface. Its `self` is a ferry_gc_pi, from either init. */
extern const ferry_device ferry_gc_pi_device;

/* Powers on. `config` may be NULL for the defaults. A refusal changes nothing. */
ferry_error ferry_gc_pi_init(ferry_gc_pi *pi, const ferry_gc_pi_config *config);
/* A hot reset: as power-on, but bits 3-31 of RESET_CODE stay. */
void ferry_gc_pi_reset(ferry_gc_pi *pi);

static inline bool ferry_gc_pi_decodes(uint32_t address) {
    return address - FERRY_GC_PI_BLOCK < FERRY_GC_PI_BLOCK_SIZE ||
           address - FERRY_GC_PI_GATHER_PIPE < FERRY_GC_PI_GATHER_PIPE_SIZE;
}

/* Stores `count` bursts of 32 bytes each. `bytes` must not point into the guest's RAM. */
void ferry_gc_pi_bursts(ferry_gc_pi *pi, const uint8_t *bytes, size_t count);

/* Stores one burst of 32 bytes. `burst` must not point into the guest's RAM. */
static inline void ferry_gc_pi_burst(ferry_gc_pi *pi, const uint8_t *burst) {
    uint8_t *slot = pi->run.next;
    if (slot != pi->run.stop) {
        FERRY_GC_PI_PRIVATE_COPY(slot, burst, FERRY_GC_PI_BURST_SIZE);
        pi->run.next = slot + FERRY_GC_PI_BURST_SIZE;
    } else {
        ferry_gc_pi_bursts(pi, burst, 1);
    }
}

/* A store of 8, 16 or 32 bits to the gather pipe, for a host that has decoded the address already.
 * Pass a 64-bit store as two, the upper half first. */
static inline void ferry_gc_pi_gather(ferry_gc_pi *pi, uint32_t width, uint32_t value) {
    uint32_t waiting = pi->pipe_bytes;
    uint32_t word = value << (32 - width);
    uint8_t *tail = pi->pipe + waiting;
    tail[0] = (uint8_t)(word >> 24);
    tail[1] = (uint8_t)(word >> 16);
    tail[2] = (uint8_t)(word >> 8);
    tail[3] = (uint8_t)word;
    waiting += width / 8;
    pi->pipe_bytes = (uint8_t)(waiting % FERRY_GC_PI_BURST_SIZE);
    if (waiting >= FERRY_GC_PI_BURST_SIZE) { /* PI-17 */
        ferry_gc_pi_burst(pi, pi->pipe);
        FERRY_GC_PI_PRIVATE_COPY(pi->pipe, pi->pipe + FERRY_GC_PI_BURST_SIZE, 4);
    }
}

/* Private: the bytes left in the run. Both pointers are null when there is none. */
static inline uint32_t ferry_gc_pi_private_room(const ferry_gc_pi *pi) {
    return (uint32_t)((uintptr_t)pi->run.stop - (uintptr_t)pi->run.next);
}

/* The address of the next burst: FIFO_CURRENT without the Wrapped flag. */
static inline uint32_t ferry_gc_pi_burst_address(const ferry_gc_pi *pi) {
    return pi->run.current_at_stop - ferry_gc_pi_private_room(pi);
}

/* A guest access of 8, 16 or 32 bits. The address is aligned down to the width. Any other address
 * reads 0 and ignores writes. The functions named after a width do the same, and are faster. */
uint32_t ferry_gc_pi_read(const ferry_gc_pi *pi, uint32_t address, uint32_t width);
void ferry_gc_pi_write(ferry_gc_pi *pi, uint32_t address, uint32_t width, uint32_t value);

static inline uint8_t ferry_gc_pi_read8(const ferry_gc_pi *pi, uint32_t address) {
    return (uint8_t)ferry_gc_pi_read(pi, address, 8);
}

static inline uint16_t ferry_gc_pi_read16(const ferry_gc_pi *pi, uint32_t address) {
    return (uint16_t)ferry_gc_pi_read(pi, address, 16);
}

static inline uint32_t ferry_gc_pi_read32(const ferry_gc_pi *pi, uint32_t address) {
    switch (address) {
    case FERRY_GC_PI_CAUSE: return pi->cause;
    case FERRY_GC_PI_MASK: return pi->mask;
    case FERRY_GC_PI_FIFO_CURRENT: return ferry_gc_pi_burst_address(pi) | pi->wrapped;
    default: return ferry_gc_pi_read(pi, address, 32);
    }
}

static inline void ferry_gc_pi_write8(ferry_gc_pi *pi, uint32_t address, uint8_t value) {
    ferry_gc_pi_write(pi, address, 8, value);
}

static inline void ferry_gc_pi_write16(ferry_gc_pi *pi, uint32_t address, uint16_t value) {
    ferry_gc_pi_write(pi, address, 16, value);
}

static inline void ferry_gc_pi_write32(ferry_gc_pi *pi, uint32_t address, uint32_t value) {
    if (address == FERRY_GC_PI_GATHER_PIPE) {
        ferry_gc_pi_gather(pi, 32, value);
    } else {
        ferry_gc_pi_write(pi, address, 32, value);
    }
}

/* Drives the lines of one or more FERRY_GC_PI_SOURCE_* bits. A source that latches (ERROR,
 * RESET_BUTTON, DEBUGGER, HSP) is set by every true, and only the guest clears it. */
void ferry_gc_pi_set_source(ferry_gc_pi *pi, uint32_t sources, bool level);
void ferry_gc_pi_set_reset_button(ferry_gc_pi *pi, bool pressed);
/* Reports a bad bus access by the CPU, which also raises FERRY_GC_PI_SOURCE_ERROR. */
void ferry_gc_pi_set_error(ferry_gc_pi *pi, ferry_gc_pi_error_code code, uint32_t address);

/* The CPU wrote its WPAR register, which discards the bytes waiting in the gather pipe. */
static inline void ferry_gc_pi_set_pipe_reset(ferry_gc_pi *pi) {
    pi->pipe_bytes = 0;
}

/* The level of the CPU's external interrupt input. */
static inline bool ferry_gc_pi_irq(const ferry_gc_pi *pi) {
    return (pi->cause & pi->mask) != 0;
}

/* Bursts since power-on or reset, dropped ones included, modulo 2^32. */
static inline uint32_t ferry_gc_pi_burst_count(const ferry_gc_pi *pi) {
    return pi->run.count_at_stop - ferry_gc_pi_private_room(pi) / FERRY_GC_PI_BURST_SIZE;
}

/* Bytes waiting in the gather pipe, 0 to 31. */
static inline uint32_t ferry_gc_pi_pipe_bytes(const ferry_gc_pi *pi) {
    return pi->pipe_bytes;
}

/* Whether a burst fell outside RAM, and so was not stored, since the last call. */
static inline bool ferry_gc_pi_take_dropped(ferry_gc_pi *pi) {
    bool dropped = pi->dropped;
    pi->dropped = false;
    return dropped;
}

/* Whether the guest aborted the FIFO since the last call. The host then discards the commands that
 * its GPU has buffered, and the bytes in its own gather pipe if it has one. Dolphin also resets its
 * command processor's control and watermarks, which one game needs (PI-20). */
static inline bool ferry_gc_pi_take_abort(ferry_gc_pi *pi) {
    bool aborted = pi->aborted;
    pi->aborted = false;
    return aborted;
}

/* The FERRY_GC_PI_RESET_* bits that the guest asked for since the last call. A Wii gives only
 * FERRY_GC_PI_RESET_SYSTEM (PI-21c, PI-21d). */
static inline uint32_t ferry_gc_pi_take_resets(ferry_gc_pi *pi) {
    uint32_t resets = pi->resets;
    pi->resets = 0;
    if (pi->config.model == FERRY_GC_PI_MODEL_WII) {
        resets &= FERRY_GC_PI_RESET_SYSTEM;
    }
    return resets;
}

/* Returns the size of the saved state, and writes it only if that fits `capacity`. */
size_t ferry_gc_pi_save(const ferry_gc_pi *pi, uint8_t *state, size_t capacity);
/* Loads into an initialised device, keeping its config. A refusal changes nothing. */
ferry_error ferry_gc_pi_load(ferry_gc_pi *pi, const uint8_t *state, size_t size);

#ifdef __cplusplus
}
#endif

#endif
