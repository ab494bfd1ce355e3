/* What the parts of the GameCube program share. */
#ifndef FERRY_FUZZ_DEVICES_GC_PI_ROM_GUEST_CONSOLE_H
#define FERRY_FUZZ_DEVICES_GC_PI_ROM_GUEST_CONSOLE_H

#include "fuzz/devices/gc_pi/rom/memory_map.h"
#include "fuzz/rom/guest/bus.h"
#include "fuzz/rom/guest/guest.h"

#define UNCACHED 0xC0000000
#define GATHER_PIPE 0x0C008000

/* Addresses are physical. */
static inline uint32_t io_read(uint32_t address, uint32_t width) {
    return bus_read(UNCACHED | address, width);
}

/* Dolphin's JIT holds bursts back until an eieio. */
static inline void io_write(uint32_t address, uint32_t width, uint32_t value) {
    bus_write(UNCACHED | address, width, value);
    __asm__ volatile("eieio; sync" ::: "memory");
}

/* Waits, for a fifth of a second at most, until the masked bits of a register are `wanted`. Returns
 * whether they are. */
bool io_await(uint32_t address, uint32_t width, uint32_t mask, uint32_t wanted);

/* Time for a change in one part of the console to reach another. */
static inline void settle(void) {
    machine_wait(machine_ticks_in_a_millisecond / 32);
}

static inline uint32_t physical(const volatile void *pointer) {
    return (uint32_t)(uintptr_t)pointer - GAMECUBE_CACHED;
}

static inline bool is_wii(void) {
    return bus_read(GAMECUBE_WII_MARK, 32) == WII_MARK;
}

/* A Wii has these parts 16 MiB higher. */
#define SERIAL (is_wii() ? 0x0D006400U : 0x0C006400U)
#define EXPANSION (is_wii() ? 0x0D006800U : 0x0C006800U)
#define AUDIO (is_wii() ? 0x0D006C00U : 0x0C006C00U)

void cpu_reset_pipe(void);
/* Whether the CPU takes an external interrupt once it allows one. */
bool cpu_is_interrupted(void);

void video_start(void);
/* Addresses the debug UART, which leaves it selected. */
void uart_select(void);

/* Lowers what the loader left raised. */
void sources_start(void);
/* False, once it has called report_lack, if the source's own hardware does not respond. */
bool source_set(uint32_t source, bool level);
void sources_lower(void);

/* For sources.c. Each gives a level, and returns whether its hardware responded. */
bool video_set_interrupt(bool level);
bool gpu_set_token(bool level);
bool gpu_set_finish(bool level);
bool gpu_set_underflow(bool level);

#endif
