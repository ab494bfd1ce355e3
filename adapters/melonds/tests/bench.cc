// The adapted console beside the stock one, as rows of tools/bench (docs/performance.md).
#include "adapters/melonds/tests/driven.hh"
#include "tools/benchmarks/pair.hh"

#include <cstdlib>

namespace ferry {
namespace {

using bench::Pair;
using bench::require;
using benchmark::State;
using headless::Session;
using melonDS::NDS;

template <typename Console> Driven<Console> &driven_console() {
    static Session session = [] {
        Session booted(std::make_unique<Driven<Console>>(), guests::transfers_rom());
        static_cast<Driven<Console> &>(booted.console()).take_over();
        return booted;
    }();
    return static_cast<Driven<Console> &>(session.console());
}

// The CPU cores know only the base class, so the compiler must not know more here.
NDS &as_the_cpus_see(NDS &console) {
    NDS *pointer = &console;
    asm volatile("" : "+r"(pointer));
    return *pointer;
}

template <typename Console, bool firing> void pass_words(State &state) {
    NDS &console = as_the_cpus_see(driven_console<Console>());
    console.ARM9Write16(FERRY_NDS_IPC_CNT, firing ? 0x8404 : 0x8000);
    console.ARM7Write16(FERRY_NDS_IPC_CNT, firing ? 0x8404 : 0x8000);
    for (int cpu : {0, 1}) {
        console.IE[cpu] = UINT32_MAX;
        console.IME[cpu] = 1;
    }
    uint32_t word = 0;
    uint32_t received = 0;
    for ([[maybe_unused]] auto _ : state) {
        console.IF[0] = console.IF[1] = 0;
        console.ARM9Write32(FERRY_NDS_IPC_SEND, ++word);
        received = console.ARM7Read32(FERRY_NDS_IPC_RECV);
    }
    require(state, received == word, "the word that was sent did not arrive");
    require(state, (console.IF[0] != 0) == firing && (console.IF[1] != 0) == firing,
            "the interrupts were not as asked");
}

template <typename Console> void poll_block(State &state) {
    constexpr uint32_t poll_cycles = 10; // two polls a word
    constexpr uint8_t command[8] = {0xB7, 0, 0, 0x80};
    auto &driven = driven_console<Console>();
    NDS &console = as_the_cpus_see(driven);
    uint32_t block[0x80] = {};
    uint32_t count = 0;
    for ([[maybe_unused]] auto _ : state) {
        for (uint32_t i = 0; i < sizeof command; i++) {
            console.ARM9Write8(FERRY_NDS_CARD_COMMAND + i, command[i]);
        }
        console.ARM9Write32(FERRY_NDS_CARD_ROMCTRL, 0xA1586000);
        count = 0;
        driven.run_until([&] {
            uint32_t status = console.ARM9Read32(FERRY_NDS_CARD_ROMCTRL);
            if (status & FERRY_NDS_CARD_ROMCTRL_DRQ) {
                block[count++ % std::size(block)] = console.ARM9Read32(FERRY_NDS_CARD_DATA);
            }
            console.ARM9Timestamp += poll_cycles << console.ARM9ClockShift;
            return !(status & FERRY_NDS_CARD_ROMCTRL_BUSY);
        });
    }
    const uint8_t *expected = console.GetNDSCart()->GetROM() + 0x8000;
    require(state, count == std::size(block) && std::memcmp(block, expected, sizeof block) == 0,
            "the block that was read is not the card's");
}

// MELONDS_BENCH_ROM names a ROM to run in place of guests/frames.c.
template <bool adapted, bool jit> void run_frames(State &state) {
    static const char *const path = std::getenv("MELONDS_BENCH_ROM");
    static Session session = [] {
        auto devices = adapted ? std::optional(MelonDSOptions{}) : std::nullopt;
        Session booted(headless::make_console(devices, jit),
                       path ? headless::read_file(path) : guests::frames_rom());
        booted.run_frames(path ? 120 : 5);
        return booted;
    }();
    uint32_t before = guests::report_of(session).rounds;
    for ([[maybe_unused]] auto _ : state) {
        session.run_frames(1);
    }
    require(state,
            path ? session.console().IsRunning()
                 : guests::report_of(session).rounds - before == state.iterations(),
            "the guest has stopped");
}

// Frames of a guest that never rests.
template <headless::Bytes (*rom)(), uint32_t mode, bool jit, bool adapted>
void run_busy_frames(State &state) {
    static Session session = [] {
        auto devices = adapted ? std::optional(MelonDSOptions{}) : std::nullopt;
        Session booted(headless::make_console(devices, jit), rom());
        guests::set_mode(booted, mode);
        booted.run_frames(5);
        return booted;
    }();
    uint32_t before = guests::report_of(session).rounds;
    for ([[maybe_unused]] auto _ : state) {
        session.run_frames(1);
    }
    guest_report report = guests::report_of(session);
    require(state, report.rounds - before >= state.iterations() && report.wrong == 0,
            "the guest has stopped, or read a wrong word");
}

constexpr char stock[] = "stock melonDS";
constexpr int frames = 4;

#define BUSY_FRAME(WORK, ROM, MODE, JIT, TARGET)                                                   \
    Pair("A melonDS frame of " WORK, run_busy_frames<guests::ROM##_rom, MODE, JIT, true>, stock,   \
         run_busy_frames<guests::ROM##_rom, MODE, JIT, false>, TARGET, 2)

const Pair pairs[] = {
    {"IPC send and receive in melonDS, interrupts off", pass_words<MelonDS, false>, stock,
     pass_words<NDS, false>, 0.7},
    {"IPC send and receive in melonDS, interrupts firing", pass_words<MelonDS, true>, stock,
     pass_words<NDS, true>, 0.7},
    {"A polled 200h-byte card block in melonDS", poll_block<MelonDS>, stock, poll_block<NDS>, 0.3},
    {"A melonDS frame, interpreter", run_frames<true, false>, stock, run_frames<false, false>, 1.02,
     frames},
    BUSY_FRAME("card DMA, polling, interpreter", stream, 0, false, 0.9),
    BUSY_FRAME("card DMA, halted, interpreter", stream, GUEST_ARM9_HALTS, false, 0.9),
    BUSY_FRAME("card DMA, ARM7 busy, interpreter", stream, GUEST_ARM7_SPINS, false, 0.9),
#ifdef JIT_ENABLED
    {"A melonDS frame, JIT", run_frames<true, true>, stock, run_frames<false, true>, 1.02, frames},
    BUSY_FRAME("card DMA, polling, JIT", stream, 0, true, 0.9),
    BUSY_FRAME("I/O ports, JIT", loops, GUEST_PORTS, true, 1.01),
    BUSY_FRAME("globals, JIT", loops, 0, true, 1.01),
    BUSY_FRAME("I/O ports after a card read, JIT", loops, GUEST_PORTS | GUEST_USES_CARD, true,
               1.01),
    BUSY_FRAME("globals after a card read, JIT", loops, GUEST_USES_CARD, true, 1.01),
#endif
};

} // namespace
} // namespace ferry
