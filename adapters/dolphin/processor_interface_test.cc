#include "adapters/dolphin/processor_interface.hh"

#include "adapters/dolphin/small_host.hh"

#include "adapters/dolphin/mmio_table.hh"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>

namespace {

using Bytes = std::vector<uint8_t>;
using Words = std::vector<uint32_t>;
using ferry::dolphin::ProcessorInterface;

constexpr uint32_t REQUEST_BIT = 4;
constexpr uint32_t OTHER_EXCEPTIONS = 0x81;

struct Host {
    explicit Host(bool is_wii = false, bool keeps_own_handlers = false) : wii(is_wii) {
        ProcessorInterface::Hooks hooks;
        hooks.irq = [this](bool level) { request = level; };
        hooks.irq_flag = {&exceptions, REQUEST_BIT};
        hooks.is_wii = [this] { return wii; };
        hooks.dropped = [this](uint32_t address) { dropped.push_back(address); };
        if (!keeps_own_handlers) {
            hooks.abort = [this] { aborts++; };
            hooks.resets = [this](uint32_t bits) { resets.push_back(bits); };
        }
        pi.Init(hooks);
        EXPECT_EQ(pi.SetRam(ram.data(), ram.size(), wii ? ram2.data() : nullptr, ram2.size()),
                  nullptr);
        pi.Register(ferry::dolphin::MmioTable{&mapping});
    }

    uint32_t Read(uint32_t address, size_t bytes = 4) {
        return mapping.reads.at({address, bytes}).call(address, 0);
    }
    void Write(uint32_t address, uint32_t value, size_t bytes = 4) {
        mapping.writes.at({address, bytes}).call(address, value);
    }
    void Ring(uint32_t first, uint32_t size) {
        Write(FERRY_GC_PI_FIFO_START, first);
        Write(FERRY_GC_PI_FIFO_END, first + size - 4);
        Write(FERRY_GC_PI_FIFO_CURRENT, first);
    }
    void Burst(uint8_t fill) {
        pi.Burst(Bytes(32, fill).data(), [this] { seen_by_processor.push_back(current); });
    }
    Bytes Save() {
        StateStream stream;
        EXPECT_EQ(pi.DoState(stream), nullptr);
        return stream.bytes;
    }

    bool wii;
    bool request = false;
    uint32_t exceptions = OTHER_EXCEPTIONS;
    int aborts = 0;
    uint32_t cause = 0, mask = 0, start = 0, end = 0, current = 0;
    Words dropped, resets, seen_by_processor;
    Bytes ram = Bytes(0x400), ram2 = Bytes(0x100);
    MMIO::Mapping mapping;
    ProcessorInterface pi{{cause, mask, start, end, current}};
};

TEST(DolphinAdapter, EveryWordIsADirectRead) {
    Host host;
    for (uint32_t offset = 0; offset < FERRY_GC_PI_BLOCK_SIZE; offset += 4) {
        EXPECT_NE(host.mapping.reads.at({FERRY_GC_PI_BLOCK + offset, 4}).direct, nullptr);
    }
    EXPECT_EQ(host.mapping.reads.size(), 0x40U + 0x80 + 0x100);
}

TEST(DolphinAdapter, TheGuestSeesTheWrapAndTheCommandProcessorDoesNot) {
    Host host;
    host.Ring(0x100, 0x40);
    host.Burst(1);
    host.Burst(2);
    host.Burst(3);
    EXPECT_EQ(host.seen_by_processor, (Words{0x120, 0x100, 0x120}));
    EXPECT_EQ(host.Read(FERRY_GC_PI_FIFO_CURRENT), 0x04000120U);
    EXPECT_EQ(host.Read(FERRY_GC_PI_FIFO_CURRENT, 2), 0x0400U);
    EXPECT_EQ(host.ram[0x100], 3);
    EXPECT_EQ(host.ram[0x13F], 2);
}

TEST(DolphinAdapter, PointersFromTheCommandProcessorAreAdoptedAndTheFlagStays) {
    Host host;
    host.Ring(0x100, 0x20);
    host.pi.Burst(Bytes(32).data(), [&] {
        host.start = 0x200;
        host.end = 0x2E0;
        host.current = 0x240;
    });
    host.Burst(7);
    EXPECT_EQ(host.ram[0x240], 7);
    EXPECT_EQ(host.Read(FERRY_GC_PI_FIFO_START), 0x200U);
    EXPECT_EQ(host.Read(FERRY_GC_PI_FIFO_END), 0x2E0U);

    Host other;
    StateStream stream(host.Save());
    ASSERT_EQ(other.pi.DoState(stream), nullptr);
    EXPECT_EQ(other.Read(FERRY_GC_PI_FIFO_CURRENT), 0x04000260U);
    other.Write(FERRY_GC_PI_FIFO_CURRENT, 0x200);
    EXPECT_EQ(other.Read(FERRY_GC_PI_FIFO_CURRENT), 0x200U);
}

TEST(DolphinAdapter, ALineThatStaysHighIsGivenAgain) {
    Host host;
    host.Write(FERRY_GC_PI_MASK, FERRY_GC_PI_SOURCE_VI);
    host.pi.SetInterrupt(FERRY_GC_PI_SOURCE_VI, true);
    EXPECT_TRUE(std::exchange(host.request, false));
    host.Write(FERRY_GC_PI_MASK, FERRY_GC_PI_SOURCE_VI);
    EXPECT_TRUE(std::exchange(host.request, false));
    host.Write(FERRY_GC_PI_CAUSE, UINT32_MAX);
    EXPECT_TRUE(std::exchange(host.request, false));
    host.pi.SetInterrupt(FERRY_GC_PI_SOURCE_DSP, false);
    EXPECT_TRUE(host.request);
    host.pi.SetInterrupt(FERRY_GC_PI_SOURCE_VI, false);
    EXPECT_FALSE(host.request);
}

TEST(DolphinAdapter, TheFlagAloneIsRaisedAgainAndItsNeighboursStay) {
    Host host;
    ProcessorInterface::Hooks hooks;
    hooks.irq_flag = {&host.exceptions, REQUEST_BIT};
    host.pi.Init(hooks);
    const auto take = [&] { return std::exchange(host.exceptions, OTHER_EXCEPTIONS); };
    host.Write(FERRY_GC_PI_MASK, FERRY_GC_PI_SOURCE_VI);
    EXPECT_EQ(take(), OTHER_EXCEPTIONS);
    host.pi.SetInterrupt(FERRY_GC_PI_SOURCE_VI, true);
    EXPECT_EQ(take(), OTHER_EXCEPTIONS | REQUEST_BIT);
    host.pi.SetInterrupt(FERRY_GC_PI_SOURCE_VI, true);
    EXPECT_EQ(take(), OTHER_EXCEPTIONS | REQUEST_BIT);
    host.Write(FERRY_GC_PI_MASK, FERRY_GC_PI_SOURCE_VI);
    EXPECT_EQ(host.exceptions, OTHER_EXCEPTIONS | REQUEST_BIT);
    host.Write(FERRY_GC_PI_MASK, 0);
    EXPECT_EQ(take(), OTHER_EXCEPTIONS);
}

TEST(DolphinAdapter, TheHookAloneFindsTheMirrorsUpToDate) {
    Host host;
    Words seen;
    ProcessorInterface::Hooks hooks;
    hooks.irq = [&](bool) { seen.push_back(host.cause & host.mask); };
    host.pi.Init(hooks);
    host.pi.SetInterrupt(FERRY_GC_PI_SOURCE_VI, true);
    host.Write(FERRY_GC_PI_MASK, 0x101);
    host.pi.SetInterrupt(FERRY_GC_PI_SOURCE_ERROR, true);
    host.pi.SetInterrupt(FERRY_GC_PI_SOURCE_VI, false);
    host.Write(FERRY_GC_PI_CAUSE, 1);
    EXPECT_EQ(seen, (Words{0, 0x100, 0x101, 1, 0}));
    EXPECT_EQ(host.exceptions, OTHER_EXCEPTIONS);
}

TEST(DolphinAdapter, InterruptsOutliveAdoptedPointersNewRamAndARefusedState) {
    Host host;
    const auto expect_kept = [&](uint32_t source, auto &&operation) {
        host.pi.SetInterrupt(0xFFC, false);
        host.pi.SetInterrupt(source, true);
        host.Write(FERRY_GC_PI_MASK, source);
        operation();
        EXPECT_EQ((Words{host.Read(FERRY_GC_PI_CAUSE), host.cause, host.Read(FERRY_GC_PI_MASK),
                         host.mask}),
                  (Words{0x10000 | source, 0x10000 | source, source, source}));
    };
    expect_kept(FERRY_GC_PI_SOURCE_VI,
                [&] { host.pi.Burst(Bytes(32).data(), [&] { host.current = 0x240; }); });
    expect_kept(FERRY_GC_PI_SOURCE_CP,
                [&] { EXPECT_EQ(host.pi.SetRam(nullptr, 0, nullptr, 0), nullptr); });
    expect_kept(FERRY_GC_PI_SOURCE_SI, [&] {
        StateStream empty(Bytes{});
        host.cause = host.mask = 0;
        EXPECT_NE(host.pi.DoState(empty), nullptr);
    });
}

TEST(DolphinAdapter, OnlyAWiiHasTheHollywoodBitWhicheverWayTheModelChanges) {
    Host host(true);
    const Bytes as_wii = host.Save();
    const auto raise_hollywood = [&] {
        host.pi.SetInterrupt(FERRY_GC_PI_SOURCE_HOLLYWOOD, true);
        host.Write(FERRY_GC_PI_MASK, UINT32_MAX);
        return Words{host.cause, host.mask};
    };
    host.wii = false;
    host.Write(FERRY_GC_PI_FIFO_START, 0);
    EXPECT_EQ(raise_hollywood(), (Words{0x10000, 0x3FFF}));
    StateStream stream(as_wii);
    ASSERT_EQ(host.pi.DoState(stream), nullptr);
    EXPECT_EQ(raise_hollywood(), (Words{0x14000, 0x7FFF}));
    host.pi.Init({});
    EXPECT_EQ(raise_hollywood(), (Words{0x10000, 0x3FFF}));
}

TEST(DolphinAdapter, Bit16IsTheResetButton) {
    Host host;
    host.pi.SetInterrupt(FERRY_GC_PI_CAUSE_BUTTON_RELEASED, false);
    EXPECT_EQ(host.cause, 0x00002U);
    host.pi.SetInterrupt(FERRY_GC_PI_CAUSE_BUTTON_RELEASED, true);
    EXPECT_EQ(host.cause, 0x10002U);
}

TEST(DolphinAdapter, NoticesReachTheHost) {
    Host host;
    host.Ring(0x02000000, 0x100);
    host.Burst(1);
    host.Write(FERRY_GC_PI_FIFO_ABORT, 1);
    host.Write(FERRY_GC_PI_FIFO_ABORT, 0);
    host.Write(FERRY_GC_PI_RESET_CODE, 3);
    EXPECT_EQ(host.dropped, Words{0x02000000});
    EXPECT_EQ(host.seen_by_processor, Words{0x02000020});
    EXPECT_EQ(host.aborts, 1);
    EXPECT_EQ(host.resets, Words{FERRY_GC_PI_RESET_DRIVE});
}

TEST(DolphinAdapter, AWiiAsksOnlyForASystemReset) {
    Host host(true);
    EXPECT_EQ(host.Read(FERRY_GC_PI_RESET_CODE), 5U);
    host.Write(FERRY_GC_PI_RESET_CODE, 3);
    EXPECT_EQ(host.Read(FERRY_GC_PI_RESET_CODE), 1U);
    host.Write(FERRY_GC_PI_RESET_CODE, 1);
    EXPECT_EQ(host.resets, Words{});
    host.Write(FERRY_GC_PI_RESET_CODE, 0, 1);
    EXPECT_EQ(host.resets, Words{FERRY_GC_PI_RESET_SYSTEM});
}

TEST(DolphinAdapter, AHostWithoutThoseHooksKeepsItsAbortAndResetHandlers) {
    Host host(false, true);
    for (uint32_t address : {FERRY_GC_PI_FIFO_ABORT, FERRY_GC_PI_RESET_CODE}) {
        for (size_t bytes : {1, 2, 4}) {
            EXPECT_EQ(host.mapping.reads.count({address, bytes}), 0U);
            EXPECT_EQ(host.mapping.writes.count({address, bytes}), 0U);
        }
    }
}

TEST(DolphinAdapter, RamThatIsTooLargeIsRefusedAndTheOldRamStays) {
    Host host;
    EXPECT_THAT(host.pi.SetRam(host.ram2.data(), 0x08000001, nullptr, 0),
                testing::HasSubstr("128 MiB"));
    host.Burst(9);
    EXPECT_EQ(host.ram[0], 9);
}

TEST(DolphinAdapter, AWiiThatBecomesAGameCubeKeepsItsRegisters) {
    Host host(true);
    host.Ring(0x10000040, 0x20);
    host.Burst(5);
    EXPECT_EQ(host.ram2[0x40], 5);
    EXPECT_EQ(host.Read(FERRY_GC_PI_FIFO_CURRENT), 0x30000040U);
    host.Write(FERRY_GC_PI_MASK, 0x4100);
    host.Write(FERRY_GC_PI_RESET_CODE, 0x83);
    host.pi.SetError(FERRY_GC_PI_ERROR_SIZE, 0x1234);
    host.pi.SetInterrupt(FERRY_GC_PI_CAUSE_BUTTON_RELEASED, false);
    host.Write(FERRY_GC_PI_CAUSE, UINT32_MAX);
    host.pi.SetInterrupt(0x4100, true);
    const Bytes as_wii = host.Save();

    host.wii = false;
    host.Write(FERRY_GC_PI_FIFO_START, UINT32_MAX);
    EXPECT_EQ((Words{host.cause, host.mask, host.start, host.end, host.current}),
              (Words{0x100, 0x100, 0x03FFFFE0, 0x40, 0x40}));
    EXPECT_EQ(host.Read(FERRY_GC_PI_FIFO_CURRENT), 0x04000040U);
    EXPECT_EQ(host.Read(FERRY_GC_PI_ERROR_CODE), 3U);
    EXPECT_EQ(host.Read(FERRY_GC_PI_ERROR_ADDRESS), 0x1234U);
    EXPECT_EQ(host.Read(FERRY_GC_PI_RESET_CODE), 0x83U);
    EXPECT_EQ(host.resets, Words{});
    host.Write(FERRY_GC_PI_RESET_CODE, host.Read(FERRY_GC_PI_RESET_CODE));
    EXPECT_EQ(host.resets, Words{FERRY_GC_PI_RESET_DRIVE});

    StateStream stream(as_wii);
    ASSERT_EQ(host.pi.DoState(stream), nullptr);
    EXPECT_EQ(host.Read(FERRY_GC_PI_FIFO_CURRENT), 0x30000040U);
}

TEST(DolphinAdapter, ABadStateFailsTheLoadAndRestoresTheMirrors) {
    Host source;
    source.Ring(0x100, 0x40);
    const Bytes good = source.Save();
    std::vector<Bytes> bad;
    for (size_t size = 0; size < good.size(); size++) {
        bad.emplace_back(good.data(), good.data() + size);
    }
    for (size_t at : {0, 2, 5, 6}) { // the model, both ends of the size, and ferry's own tag
        bad.push_back(good);
        bad.back()[at] ^= 0x40;
    }
    Host host;
    const Bytes before = host.Save();
    for (const Bytes &state : bad) {
        StateStream stream(state);
        host.start = 0x100; // as Dolphin has loaded its own copy by now
        EXPECT_NE(host.pi.DoState(stream), nullptr);
        EXPECT_FALSE(stream.IsReadMode());
        EXPECT_EQ(host.start, 0U);
        EXPECT_EQ(host.Save(), before);
    }
}

// The direct reads are copies, so any change that the adapter fails to publish shows here.
TEST(DolphinAdapter, MatchesTheBareDeviceAfterEveryOperation) {
    std::mt19937 random(1);
    for (const auto model : {FERRY_GC_PI_MODEL_GAMECUBE, FERRY_GC_PI_MODEL_WII}) {
        Host host(model == FERRY_GC_PI_MODEL_WII);
        Bytes ram(host.ram.size());
        const ferry_gc_pi_config config = {model, ram.data(), ram.size(), nullptr, 0};
        ferry_gc_pi bare;
        ASSERT_EQ(ferry_gc_pi_init(&bare, &config), nullptr);
        for (int step = 0; step < 4000; step++) {
            const uint32_t value = random() % 4 ? random() % 0x200 : random();
            const uint32_t bytes = 1U << random() % 3;
            const uint32_t address = FERRY_GC_PI_BLOCK + (random() % 0x38 & ~(bytes - 1));
            const uint32_t sources = random() % 4 ? 1U << random() % 16 : value & 0xFFFF;
            switch (random() % 12) {
            case 0:
            case 4:
            case 5:
            case 6:
                host.pi.SetInterrupt(sources, bytes == 1);
                ferry_gc_pi_set_source(&bare, sources, bytes == 1);
                break;
            case 1:
                host.pi.SetError(FERRY_GC_PI_ERROR_RANGE, value);
                ferry_gc_pi_set_error(&bare, FERRY_GC_PI_ERROR_RANGE, value);
                break;
            case 2:
            case 3:
                host.Burst(value);
                ferry_gc_pi_burst(&bare, Bytes(32, value).data());
                break;
            default:
                host.Write(address, value, bytes);
                ferry_gc_pi_write(&bare, address, 8 * bytes, value);
                break;
            }
            for (uint32_t at = FERRY_GC_PI_BLOCK; at < FERRY_GC_PI_BLOCK + 0x38; at += bytes) {
                ASSERT_EQ(host.Read(at, bytes), ferry_gc_pi_read(&bare, at, 8 * bytes)) << step;
            }
            ASSERT_EQ((Words{host.cause, host.mask, host.start, host.end, host.current}),
                      (Words{ferry_gc_pi_read32(&bare, FERRY_GC_PI_CAUSE),
                             ferry_gc_pi_read32(&bare, FERRY_GC_PI_MASK),
                             ferry_gc_pi_read32(&bare, FERRY_GC_PI_FIFO_START),
                             ferry_gc_pi_read32(&bare, FERRY_GC_PI_FIFO_END),
                             ferry_gc_pi_burst_address(&bare)}));
            ASSERT_EQ(host.request, ferry_gc_pi_irq(&bare));
            ASSERT_EQ(host.exceptions, OTHER_EXCEPTIONS | (host.request ? REQUEST_BIT : 0));
            if (step % 50 == 0) {
                ferry_gc_pi_take_dropped(&bare);
                ferry_gc_pi_take_abort(&bare);
                ferry_gc_pi_take_resets(&bare);
                Bytes state(FERRY_GC_PI_STATE_SIZE);
                state.resize(ferry_gc_pi_save(&bare, state.data(), state.size()));
                const Bytes saved = host.Save(); // after the model, a flag and the size
                ASSERT_EQ(Bytes(saved.begin() + 6, saved.end()), state) << step;
            }
        }
        EXPECT_EQ(host.ram, ram);
    }
}

} // namespace
