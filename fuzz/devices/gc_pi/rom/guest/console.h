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

/* Waits, for a tenth of a second at most, until the masked bits of a word are `wanted`. */
void io_await(uint32_t address, uint32_t mask, uint32_t wanted);

void cpu_reset_pipe(void);
/* Whether the CPU takes an external interrupt once it allows one. */
bool cpu_is_interrupted(void);

void video_start(void);
void video_set_interrupt(bool level);

#endif
