// The 24 access methods. They carry all of the console's memory traffic, so each is a leaf that
// makes a compare or two and jumps to melonDS's own. Whatever needs a stack frame is out of line.
#include "adapters/melonds/ferry_melonds.hh"

#include <cstring>

#define USUALLY(condition) __builtin_expect(!!(condition), 1)

namespace ferry {
namespace {

constexpr uint32_t exmemcnt = 0x04000204;

// The two small ranges that hold both devices' registers.
constexpr bool is_near_devices(uint32_t address) {
    return address - FERRY_NDS_IPC_SYNC < 0x40 || address - FERRY_NDS_IPC_RECV < 0x20;
}

constexpr bool is_io(ferry_nds_cpu cpu, uint32_t address) {
    return address - 0x04000000 < (cpu == FERRY_NDS_ARM7 ? 0x00800000 : 0x01000000);
}

template <typename Word> constexpr uint32_t aligned(uint32_t address) {
    return address & ~uint32_t{sizeof(Word) - 1};
}

constexpr bool is_ram(ferry_nds_cpu cpu, uint32_t address) {
    return address - 0x02000000 < (cpu == FERRY_NDS_ARM7 ? 0x02000000 : 0x01000000);
}

constexpr ferry_nds_cpu peer_of(ferry_nds_cpu cpu) {
    return cpu == FERRY_NDS_ARM9 ? FERRY_NDS_ARM7 : FERRY_NDS_ARM9;
}

} // namespace

void MelonDS::raise(ferry_nds_cpu cpu, uint32_t requests) {
    for (; requests; requests &= requests - 1) {
        SetIRQ(cpu, static_cast<uint32_t>(__builtin_ctz(requests)));
    }
}

// The same for a console that is awake, as it is while a CPU makes an access. Going through SetIRQ
// would cost more than the rest of a send.
template <ferry_nds_cpu cpu> inline void MelonDS::raise_while_awake(uint32_t requests) {
    if (requests) {
        IF[cpu] |= requests;
        if ((IME[cpu] & 1) && (IE[cpu] & requests)) {
            (cpu == FERRY_NDS_ARM9 ? ARM9.IRQ : ARM7.IRQ) = 1;
        }
    }
}

// Nothing is pending before the transfer; the first take_irq only tells the compiler so. Without
// it, clang sets the request with a byte store and reads it back as a word, and that stall costs
// more than the rest of the call.
template <ferry_nds_cpu cpu, typename Transfer>
inline void MelonDS::interrupting(Transfer transfer) {
    ferry_nds_ipc_take_irq(&ipc_, cpu);
    transfer();
    raise_while_awake<cpu>(ferry_nds_ipc_take_irq(&ipc_, cpu));
}

// Most reads are of RAM, the ARM7's instructions among them. Answering those here wins back what
// the extra step costs every other access.
template <ferry_nds_cpu cpu> inline const uint8_t *MelonDS::ram_at(uint32_t address) const {
    if (cpu == FERRY_NDS_ARM7 && address >> 24 == 3) {
        return address & 0x800000 || !SWRAM_ARM7.Mem ? ARM7WRAM + (address & (ARM7WRAMSize - 1))
                                                     : SWRAM_ARM7.Mem + (address & SWRAM_ARM7.Mask);
    }
    return MainRAM + (address & MainRAMMask);
}

template <ferry_nds_cpu cpu, typename Word>
[[gnu::noinline]] Word MelonDS::read_ipc(uint32_t address) {
    uint32_t value = ferry_nds_ipc_read(&ipc_, cpu, address, 8 * sizeof(Word));
    raise_while_awake<peer_of(cpu)>(ferry_nds_ipc_take_irq(&ipc_, peer_of(cpu)));
    return static_cast<Word>(value);
}

template <ferry_nds_cpu cpu, typename Word>
[[gnu::noinline]] void MelonDS::write_ipc(uint32_t address, Word value) {
    ferry_nds_ipc_write(&ipc_, cpu, address, 8 * sizeof(Word), value);
    raise(cpu, ferry_nds_ipc_take_irq(&ipc_, cpu));
    raise(peer_of(cpu), ferry_nds_ipc_take_irq(&ipc_, peer_of(cpu)));
}

template <ferry_nds_cpu cpu> [[gnu::noinline]] uint32_t MelonDS::poll_card_in_full() {
    uint32_t romctrl = ferry_nds_card_poll(&card_, clock(cpu), cpu);
    if (!USUALLY(romctrl & FERRY_NDS_CARD_ROMCTRL_BUSY)) {
        raise_while_awake<cpu>(ferry_nds_card_take_irq(&card_, cpu)); // its event may come late
    } else if (!USUALLY(!IsJITEnabled()) && !(romctrl & FERRY_NDS_CARD_ROMCTRL_DRQ)) {
        limit_idle_skip(clock(cpu));
    }
    return romctrl;
}

// A poll in the middle of a read needs no call. The mask lets the compiler see that.
template <ferry_nds_cpu cpu> [[gnu::always_inline]] inline uint32_t MelonDS::poll_card() {
    if (USUALLY(ferry_nds_card_next_event(&card_) == FERRY_NEVER)) {
        uint32_t romctrl = ferry_nds_card_poll(&card_, clock(cpu) & INT64_MAX, cpu);
        if (USUALLY((romctrl & FERRY_NDS_CARD_ROMCTRL_BUSY) && !IsJITEnabled())) {
            return romctrl;
        }
    }
    return poll_card_in_full<cpu>();
}

template <ferry_nds_cpu cpu> [[gnu::noinline]] uint32_t MelonDS::receive_from_card() {
    uint32_t word = ferry_nds_card_receive(&card_, clock(cpu), cpu);
    raise_while_awake<cpu>(ferry_nds_card_take_irq(&card_, cpu));
    return word;
}

// Any access near the devices. `stock` is melonDS's I/O method.
template <ferry_nds_cpu cpu, typename Word, typename Stock>
[[gnu::noinline]] Word MelonDS::read_near(uint32_t address, Stock stock) {
    if (ferry_nds_ipc_decodes(address) && options_.ipc) {
        return read_ipc<cpu, Word>(address);
    }
    if (ferry_nds_card_decodes(address) && options_.card) {
        return static_cast<Word>(read_card(cpu, address, 8 * sizeof(Word)));
    }
    return stock(address);
}

template <ferry_nds_cpu cpu, typename Word, typename Stock>
[[gnu::noinline]] void MelonDS::write_near(uint32_t address, Word value, Stock stock) {
    if (ferry_nds_ipc_decodes(address) && options_.ipc) {
        return write_ipc<cpu>(address, value);
    }
    if (ferry_nds_card_decodes(address) && options_.card) {
        return write_card(cpu, address, 8 * sizeof(Word), value);
    }
    if (cpu == FERRY_NDS_ARM9 && address - exmemcnt < 4 && options_.card) {
        return write_exmemcnt(address, 8 * sizeof(Word), value);
    }
    stock(address, value);
}

// The three ports that are read in loops, or else `other`.
template <ferry_nds_cpu cpu, typename Word, typename Other>
[[gnu::always_inline]] inline Word MelonDS::read_hot(uint32_t address, Other other) {
    if constexpr (sizeof(Word) == 4) {
        if (address == FERRY_NDS_CARD_ROMCTRL && USUALLY(options_.card)) {
            return poll_card<cpu>();
        }
        if (address == FERRY_NDS_CARD_DATA && USUALLY(options_.card)) {
            return receive_from_card<cpu>();
        }
        if (address == FERRY_NDS_IPC_RECV && USUALLY(options_.ipc)) {
            uint32_t word;
            interrupting<peer_of(cpu)>([&] { word = ferry_nds_ipc_receive(&ipc_, cpu); });
            return word;
        }
    }
    return other();
}

template <ferry_nds_cpu cpu, typename Word, typename Stock>
[[gnu::always_inline]] inline Word MelonDS::read_io(uint32_t address, Stock stock) {
    if (USUALLY(!is_near_devices(address))) {
        return stock(address);
    }
    return read_hot<cpu, Word>(address, [&] { return read_near<cpu, Word>(address, stock); });
}

// An I/O address goes straight to the I/O method, where melonDS's bus method would have gone next.
template <ferry_nds_cpu cpu, typename Word, typename Io, typename Bus>
[[gnu::always_inline]] inline Word MelonDS::read_bus(uint32_t address, Io io, Bus bus) {
    uint32_t start = aligned<Word>(address);
    if (is_ram(cpu, address)) {
        Word word;
        std::memcpy(&word, ram_at<cpu>(start), sizeof word);
        return word;
    }
    return read_hot<cpu, Word>(address, [&] {
        return !is_io(cpu, address)               ? bus(address)
               : USUALLY(!is_near_devices(start)) ? io(start)
                                                  : read_near<cpu, Word>(start, io);
    });
}

template <ferry_nds_cpu cpu, typename Word, typename Io, typename Other>
[[gnu::always_inline]] inline void MelonDS::write(uint32_t address, Word value, Io io,
                                                  Other other) {
    if (sizeof(Word) == 4 && address == FERRY_NDS_IPC_SEND && USUALLY(options_.ipc)) {
        return interrupting<peer_of(cpu)>([&] { ferry_nds_ipc_send(&ipc_, cpu, value); });
    }
    if (USUALLY(!is_near_devices(address) && (cpu == FERRY_NDS_ARM7 || address - exmemcnt >= 4))) {
        return other(address, value);
    }
    write_near<cpu>(aligned<Word>(address), value, io);
}

#define FERRY_MELONDS_STOCK(METHOD) [this](auto... access) { return this->NDS::METHOD(access...); }
#define FERRY_MELONDS_DEFINE(CPU, PATH, BITS)                                                      \
    uint##BITS##_t MelonDS::CPU##IORead##BITS(uint32_t address) {                                  \
        return read_io<FERRY_NDS_##CPU, uint##BITS##_t>(address,                                   \
                                                        FERRY_MELONDS_STOCK(CPU##IORead##BITS));   \
    }                                                                                              \
    uint##BITS##_t MelonDS::CPU##Read##BITS(uint32_t address) {                                    \
        return read_bus<FERRY_NDS_##CPU, uint##BITS##_t>(address,                                  \
                                                         FERRY_MELONDS_STOCK(CPU##IORead##BITS),   \
                                                         FERRY_MELONDS_STOCK(CPU##Read##BITS));    \
    }                                                                                              \
    void MelonDS::CPU##IOWrite##BITS(uint32_t address, uint##BITS##_t value) {                     \
        auto io = FERRY_MELONDS_STOCK(CPU##IOWrite##BITS);                                         \
        write<FERRY_NDS_##CPU>(address, value, io, io);                                            \
    }                                                                                              \
    void MelonDS::CPU##Write##BITS(uint32_t address, uint##BITS##_t value) {                       \
        write<FERRY_NDS_##CPU>(address, value, FERRY_MELONDS_STOCK(CPU##IOWrite##BITS),            \
                               FERRY_MELONDS_STOCK(CPU##Write##BITS));                             \
    }
FERRY_MELONDS_EACH_WIDTH(FERRY_MELONDS_DEFINE, ARM9, )
FERRY_MELONDS_EACH_WIDTH(FERRY_MELONDS_DEFINE, ARM7, )

} // namespace ferry
