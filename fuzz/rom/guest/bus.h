/* Accesses that reach the bus exactly as written. */
#ifndef FERRY_FUZZ_ROM_GUEST_BUS_H
#define FERRY_FUZZ_ROM_GUEST_BUS_H

#include <stdint.h>

static inline uint32_t bus_read(uintptr_t address, uint32_t width) {
    switch (width) {
    case 8: return *(volatile uint8_t *)address;
    case 16: return *(volatile uint16_t *)address;
    default: return *(volatile uint32_t *)address;
    }
}

static inline void bus_write(uintptr_t address, uint32_t width, uint32_t value) {
    switch (width) {
    case 8: *(volatile uint8_t *)address = (uint8_t)value; break;
    case 16: *(volatile uint16_t *)address = (uint16_t)value; break;
    default: *(volatile uint32_t *)address = value; break;
    }
}

#endif
