// The typed API. Register sequences are in corpus/gc-pi/.
#include "ferry/gc_pi.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <random>
#include <vector>

namespace {

using Bytes = std::vector<uint8_t>;
using testing::HasSubstr;

Bytes Counting(size_t size) {
    Bytes bytes(size);
    std::iota(bytes.begin(), bytes.end(), uint8_t{1});
    return bytes;
}

// Each bank is its own allocation, so that ASan sees any step outside it.
struct Machine {
    explicit Machine(ferry_gc_pi_model model = FERRY_GC_PI_MODEL_GAMECUBE, size_t ram_size = 0x400,
                     size_t ram2_size = 0)
        : ram(ram_size), ram2(ram2_size) {
        ferry_gc_pi_config config = {model, ram.data(), ram_size, ram2.data(), ram2_size};
        EXPECT_EQ(ferry_gc_pi_init(&pi, &config), nullptr);
    }

    void Ring(uint32_t start, uint32_t end, uint32_t current) {
        ferry_gc_pi_write32(&pi, FERRY_GC_PI_FIFO_START, start);
        ferry_gc_pi_write32(&pi, FERRY_GC_PI_FIFO_END, end);
        ferry_gc_pi_write32(&pi, FERRY_GC_PI_FIFO_CURRENT, current);
    }

    uint32_t Current() const { return ferry_gc_pi_read32(&pi, FERRY_GC_PI_FIFO_CURRENT); }

    Bytes Save() const {
        Bytes state(FERRY_GC_PI_STATE_SIZE);
        state.resize(ferry_gc_pi_save(&pi, state.data(), state.size()));
        return state;
    }

    Bytes ram;
    Bytes ram2;
    ferry_gc_pi pi{};
};

TEST(GcPiInit, WithoutAConfigIsAGameCubeThatDropsEveryBurst) {
    ferry_gc_pi pi;
    ASSERT_EQ(ferry_gc_pi_init(&pi, nullptr), nullptr);
    ferry_gc_pi_burst(&pi, Counting(32).data());
    EXPECT_EQ(ferry_gc_pi_read32(&pi, FERRY_GC_PI_FIFO_CURRENT), FERRY_GC_PI_WRAPPED_GAMECUBE);
    EXPECT_TRUE(ferry_gc_pi_take_dropped(&pi));
    EXPECT_FALSE(ferry_gc_pi_take_dropped(&pi));
}

TEST(GcPiInit, NamesWhatIsWrongWithAConfig) {
    const auto wii = FERRY_GC_PI_MODEL_WII;
    const size_t too_big = FERRY_GC_PI_MAX_RAM_SIZE + 1;
    uint8_t ram[1];
    const std::pair<ferry_gc_pi_config, const char *> cases[] = {
        {{ferry_gc_pi_model(3), nullptr, 0, nullptr, 0}, "model"},
        {{wii, ram, too_big, nullptr, 0}, "128 MiB"},
        {{wii, nullptr, 0, ram, too_big}, "128 MiB"},
        {{wii, nullptr, 32, nullptr, 0}, "no memory"},
        {{wii, nullptr, 0, nullptr, 32}, "no memory"},
    };
    for (const auto &[config, cause] : cases) {
        ferry_gc_pi pi;
        EXPECT_THAT(ferry_gc_pi_init(&pi, &config), HasSubstr(cause));
    }
}

TEST(GcPiAccess, DecodesTheBlockAndThePipeOnly) {
    for (uint32_t inside : {0x0C003000U, 0x0C0030FFU, 0x0C008000U, 0x0C008FFFU}) {
        EXPECT_TRUE(ferry_gc_pi_decodes(inside)) << inside;
    }
    Machine m;
    const Bytes before = m.Save();
    for (uint32_t outside : {0x0C002FFFU, 0x0C003100U, 0x0C007FFFU, 0x0C009000U, 0xCC003004U}) {
        EXPECT_FALSE(ferry_gc_pi_decodes(outside)) << outside;
        ferry_gc_pi_write32(&m.pi, outside, UINT32_MAX);
        EXPECT_EQ(ferry_gc_pi_read32(&m.pi, outside), 0U);
    }
    EXPECT_EQ(m.Save(), before);
}

TEST(GcPiAccess, AlignsAddressesAndIgnoresBitsAboveTheWidth) {
    Machine m;
    EXPECT_EQ(ferry_gc_pi_read(&m.pi, FERRY_GC_PI_REVISION + 3, 32), 0x246500B1U);
    EXPECT_EQ(ferry_gc_pi_read(&m.pi, FERRY_GC_PI_REVISION + 1, 16), 0x2465U);
    ferry_gc_pi_write(&m.pi, FERRY_GC_PI_RESET_CODE + 3, 16, 0xFFFF1237);
    EXPECT_EQ(ferry_gc_pi_read32(&m.pi, FERRY_GC_PI_RESET_CODE), 0x12371237U);
}

TEST(GcPiInterrupts, SeveralSourcesMoveInOneCallAndOtherBitsAreIgnored) {
    Machine m;
    ferry_gc_pi_set_source(&m.pi, UINT32_MAX, true);
    EXPECT_EQ(ferry_gc_pi_read32(&m.pi, FERRY_GC_PI_CAUSE), 0x13FFFU);
    ferry_gc_pi_set_source(&m.pi, UINT32_MAX, false);
    EXPECT_EQ(ferry_gc_pi_read32(&m.pi, FERRY_GC_PI_CAUSE), 0x13003U);
}

TEST(GcPiRing, AWiiStoresInTheSecondBankUpToItsLastWholeSlot) {
    Machine m(FERRY_GC_PI_MODEL_WII, 0x100, 0x5F);
    m.Ring(0x10000000, 0x1000005C, 0x10000000);
    ferry_gc_pi_bursts(&m.pi, Counting(96).data(), 3);
    Bytes expected = Counting(64);
    expected.resize(0x5F);
    EXPECT_EQ(m.ram2, expected);
    EXPECT_EQ(m.ram, Bytes(0x100));
    EXPECT_TRUE(ferry_gc_pi_take_dropped(&m.pi));
    EXPECT_EQ(m.Current(), 0x10000000U | FERRY_GC_PI_WRAPPED_WII);
    EXPECT_EQ(ferry_gc_pi_burst_address(&m.pi), 0x10000000U);
}

TEST(GcPiRing, NoBurstsIsNoChange) {
    Machine m;
    const Bytes before = m.Save();
    ferry_gc_pi_bursts(&m.pi, nullptr, 0);
    EXPECT_EQ(m.Save(), before);
}

// The speed of a burst rests on this, and nothing public shows it.
TEST(GcPiRing, OneCheckedBurstOpensARunUpToEnd) {
    Machine m;
    m.Ring(0x100, 0x2FC, 0x100);
    ferry_gc_pi_burst(&m.pi, Counting(32).data());
    EXPECT_EQ(m.pi.run.next, &m.ram[0x120]);
    EXPECT_EQ(m.pi.run.stop, &m.ram[0x2E0]);
}

TEST(GcPiRing, BulkSingleAndGatheredBurstsAgree) {
    std::mt19937 random(1);
    for (uint32_t round = 0; round < 300; round++) {
        const auto model = ferry_gc_pi_model(round % 3);
        const size_t ram_size = random() % 0x300;
        Machine bulk(model, ram_size), single(model, ram_size), gathered(model, ram_size);
        const uint32_t start = random() % 0x400, end = random() % 0x400, current = random() % 0x400;
        for (Machine *m : {&bulk, &single, &gathered}) {
            m->Ring(start, end, current);
        }
        Bytes stream(32 * (1 + random() % 50));
        std::generate(stream.begin(), stream.end(), random);

        ferry_gc_pi_bursts(&bulk.pi, stream.data(), stream.size() / 32);
        for (size_t at = 0; at < stream.size(); at += 32) {
            ferry_gc_pi_burst(&single.pi, &stream[at]);
        }
        for (size_t at = 0; at < stream.size();) {
            const uint32_t size = stream.size() - at < 4 ? 1 : 1U << random() % 3;
            uint32_t value = 0;
            for (uint32_t i = 0; i < size; i++) {
                value = value << 8 | stream[at++];
            }
            ferry_gc_pi_gather(&gathered.pi, 8 * size, value);
        }

        ASSERT_EQ(ferry_gc_pi_burst_count(&bulk.pi), stream.size() / 32);
        for (const Machine *m : {&single, &gathered}) {
            ASSERT_EQ(m->ram, bulk.ram) << round;
            ASSERT_EQ(m->Save(), bulk.Save()) << round;
        }
    }
}

TEST(GcPiState, GoesOnInOtherRamWithTheWaitingBytes) {
    Machine from, to;
    from.Ring(0x100, 0x1FC, 0x1E0);
    ferry_gc_pi_bursts(&from.pi, Counting(64).data(), 2);
    for (uint32_t byte = 1; byte <= 31; byte++) {
        ferry_gc_pi_gather(&from.pi, 8, byte);
    }
    const Bytes state = from.Save(), old_ram = from.ram;
    EXPECT_EQ(state.size(), FERRY_GC_PI_STATE_SIZE);

    ASSERT_EQ(ferry_gc_pi_load(&to.pi, state.data(), state.size()), nullptr);
    ferry_gc_pi_gather(&to.pi, 8, 32);
    EXPECT_EQ(Bytes(&to.ram[0x120], &to.ram[0x140]), Counting(32));
    EXPECT_EQ(from.ram, old_ram);
    EXPECT_EQ(to.Current(), 0x04000140U);
    EXPECT_EQ(ferry_gc_pi_burst_count(&to.pi), 3U);
}

TEST(GcPiState, AnotherModelsIsRefused) {
    const Bytes state = Machine(FERRY_GC_PI_MODEL_WII).Save();
    Machine m;
    EXPECT_THAT(ferry_gc_pi_load(&m.pi, state.data(), state.size()), HasSubstr("another model"));
}

TEST(GcPiState, AFlippedBitIsRefusedWithNoChangeOrKeptAndSafe) {
    Machine source;
    source.Ring(0x100, 0x3FC, 0x200);
    ferry_gc_pi_gather(&source.pi, 32, 1);
    const Bytes good = source.Save();
    size_t refused = 0;
    for (size_t bit = 0; bit < 8 * good.size(); bit++) {
        Bytes state = good;
        state[bit / 8] ^= 1U << bit % 8;
        Machine m;
        const Bytes before = m.Save();
        const bool taken = ferry_gc_pi_load(&m.pi, state.data(), state.size()) == nullptr;
        refused += !taken;
        ASSERT_EQ(m.Save(), taken ? state : before) << bit;
        ferry_gc_pi_bursts(&m.pi, Counting(32 * 40).data(), 40);
    }
    // Cause, mask, three addresses, the flag, the count, five registers, notices and four bytes.
    const size_t free_bits = 15 + 14 + 3 * 21 + 1 + 32 + (3 + 32 + 32 + 10 + 27) + 5 + 32;
    EXPECT_EQ(refused, 8 * good.size() - free_bits);
}

TEST(GcPiDevice, RefusesShortMemoryAndBadInputs) {
    const ferry_device &device = ferry_gc_pi_device;
    const ferry_setting settings[] = {{0, nullptr, 0}, {0x40, nullptr, 0}, {0x20, nullptr, 0}};
    Machine m;
    ferry_setup setup = {settings, m.ram.data(), 0x5F};
    EXPECT_THAT(device.init(&m.pi, &setup), HasSubstr("memory is smaller"));
    setup.memory_size = device.memory_size(settings);
    ASSERT_EQ(device.init(&m.pi, &setup), nullptr);

    using Values = std::vector<uint32_t>;
    const std::pair<uint32_t, Values> refused[] = {
        {0, {15, 1}},   {0, {8, 2}},     {0, {8}}, {1, {2}},    {2, {}},     {2, Values(7)},
        {2, Values(9)}, {3, Values(33)}, {4, {0}}, {5, {0, 0}}, {5, {7, 0}}, {6, {}},
    };
    const Bytes before = m.Save();
    for (const auto &[input, values] : refused) {
        EXPECT_NE(device.set(&m.pi, 0, input, values.data(), values.size()), nullptr) << input;
    }
    EXPECT_EQ(m.Save(), before);
}

} // namespace
