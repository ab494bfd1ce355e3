// Lets ProcessorInterface::Register fill a Dolphin MMIO::Mapping. Include Dolphin's Core/HW/MMIO.h
// first. An emulator with another kind of table writes these three functions for itself.
#ifndef FERRY_ADAPTERS_DOLPHIN_MMIO_TABLE_HH
#define FERRY_ADAPTERS_DOLPHIN_MMIO_TABLE_HH

#include <cstdint>

namespace ferry::dolphin {

struct MmioTable {
    MMIO::Mapping *mapping;

    // A 32-bit read is a plain load of `*word`, which stays where it is.
    void DirectRead(uint32_t address, const uint32_t *word) const {
        mapping->RegisterRead(address, MMIO::DirectRead<uint32_t>(word));
    }

    // A read of this width is `Unit read()`.
    template <class Unit, class Handler> void Read(uint32_t address, Handler read) const {
        mapping->RegisterRead(address, MMIO::ComplexRead<Unit>(
                                           [read](auto & /*system*/, uint32_t) { return read(); }));
    }

    // A write of this width is `write(Unit value)`.
    template <class Unit, class Handler> void Write(uint32_t address, Handler write) const {
        mapping->RegisterWrite(address,
                               MMIO::ComplexWrite<Unit>([write](auto & /*system*/, uint32_t,
                                                                Unit value) { write(value); }));
    }
};

} // namespace ferry::dolphin

#endif
