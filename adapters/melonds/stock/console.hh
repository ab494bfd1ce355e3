// A stock melonDS console with its CPUs stopped, whose registers are driven from outside.
#ifndef FERRY_MELONDS_STOCK_CONSOLE_HH
#define FERRY_MELONDS_STOCK_CONSOLE_HH

#include "ferry/device.h"

#include <NDS.h>

namespace ferry::stock {

class Console : public melonDS::NDS {
public:
    // Making a console takes a tenth of a second, so there is one, and it is never destroyed.
    static Console &get();

    // Leaves IPC and the empty card slot as a new console has them.
    void power_on();
    // NDS::Reset takes milliseconds. This is its effect on IPC and the card slot alone.
    void reset_devices(ferry_time now);
    // The card's part of NDS::SetupDirectBoot, but with the slot left to the ARM9 (CARD-01b).
    void boot_card_directly();

    // Runs each event on its exact cycle, and returns the time of the next.
    ferry_time advance(ferry_time now);
    uint32_t read(uint32_t cpu, uint32_t address, uint32_t width);
    void write(uint32_t cpu, uint32_t address, uint32_t width, uint32_t value);
    uint32_t take_irq(uint32_t cpu);

private:
    Console();
    ferry_time next_event() const;
    void set_clocks(ferry_time now);
};

// The start of a description: its name, and the calls that both devices have.
ferry_device describe(const char *name);

const ferry_device *card_device();

} // namespace ferry::stock

#endif
