#include "adapters/melonds/stock/console.hh"

#include <Args.h>

#include <algorithm>
#include <csignal>
#include <utility>

namespace ferry::stock {
namespace {

melonDS::NDSArgs without_jit() {
    melonDS::NDSArgs arguments;
    arguments.JIT.reset();
    return arguments;
}

} // namespace

Console::Console() : NDS(without_jit()) {
    CurCPU = 0;
    NDS::Reset();
}

Console &Console::get() {
    static Console *const console = [] {
        // Even with the JIT off, melonDS takes SIGSEGV. The sanitizer needs it, to report a crash.
        struct sigaction handler {};
        sigaction(SIGSEGV, nullptr, &handler);
        auto *made = new Console;
        sigaction(SIGSEGV, &handler, nullptr);
        return made;
    }();
    return *console;
}

// A reset leaves the queues' old words and the slot's owner.
void Console::power_on() {
    NDS::EjectCart();
    IPCFIFO9 = IPCFIFO7 = {};
    NDSCartSlot.SetCPUSelect(0);
    reset_devices(0);
}

void Console::reset_devices(ferry_time now) {
    set_clocks(now);
    SchedListMask = 0;
    IF[0] = IF[1] = 0;
    ExMemCnt[0] = ExMemCnt[1] = 0x6000;
    IPCSync9 = IPCSync7 = IPCFIFOCnt9 = IPCFIFOCnt7 = 0;
    IPCFIFO9.Clear();
    IPCFIFO7.Clear();
    NDSCartSlot.Reset();
}

void Console::boot_card_directly() {
    NDSCartSlot.SetupDirectBoot("");
    SetExMemCnt(0, 0x800, 0x800);
    for (uint32_t cpu = 0; cpu < 2; cpu++) {
        NDSCartSlot.WriteSPICnt(cpu, 0x8000, 0xFFFF);
    }
    SetExMemCnt(0, 0, 0x800);
}

void Console::set_clocks(ferry_time now) {
    SysTimestamp = ARM7Timestamp = now;
    ARM9Timestamp = now << ARM9ClockShift;
}

ferry_time Console::next_event() const {
    ferry_time next = FERRY_NEVER;
    for (uint32_t pending = SchedListMask; pending; pending &= pending - 1) {
        next = std::min(next, SchedList[__builtin_ctz(pending)].Timestamp);
    }
    return next;
}

ferry_time Console::advance(ferry_time now) {
    now = std::max(now, SysTimestamp);
    ferry_time next = next_event();
    for (; next <= now; next = next_event()) {
        set_clocks(next);
        RunSystem(next);
    }
    set_clocks(now);
    return next;
}

uint32_t Console::read(uint32_t cpu, uint32_t address, uint32_t width) {
    switch (width) {
    case 8: return cpu ? ARM7Read8(address) : ARM9Read8(address);
    case 16: return cpu ? ARM7Read16(address) : ARM9Read16(address);
    default: return cpu ? ARM7Read32(address) : ARM9Read32(address);
    }
}

void Console::write(uint32_t cpu, uint32_t address, uint32_t width, uint32_t value) {
    auto byte = static_cast<uint8_t>(value);
    auto half = static_cast<uint16_t>(value);
    switch (width) {
    case 8: return cpu ? ARM7Write8(address, byte) : ARM9Write8(address, byte);
    case 16: return cpu ? ARM7Write16(address, half) : ARM9Write16(address, half);
    default: return cpu ? ARM7Write32(address, value) : ARM9Write32(address, value);
    }
}

uint32_t Console::take_irq(uint32_t cpu) {
    return std::exchange(IF[cpu], 0);
}

} // namespace ferry::stock
