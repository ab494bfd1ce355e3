// The device and the oracle share the spec page's nominal timings, so neither can vouch for them.
// These tests hold them to what Sinclair's firmware took on an emulated 8049. Every figure here is
// the firmware's, with room for its rounding.
#include "plugin/ql_ipc/guest_test.hh"

#include <cmath>

namespace {

using testing::Each;
using QlTiming = QlGuest;

constexpr ferry_time kLongerThanAScan = 400;

auto Between(double least, double most) {
    return testing::AllOf(testing::Ge(least), testing::Le(most));
}

// QL-10
TEST_F(QlTiming, AStatusCommandAtAnyPointOfTheScan) {
    for (ferry_time phase = 0; phase < kLongerThanAScan; phase++) {
        PowerOn({}, phase);
        Send("1 FF");
        ASSERT_THAT(bit_cycles[0], Between(24, 410)) << phase;
        ASSERT_THAT(Milliseconds(now - phase), Between(0.455, 1.05)) << phase;
    }
}

TEST_F(QlTiming, TheBitsAfterTheFirst) {
    Send("F A5 FF");
    auto of = [&](std::vector<ferry_time> bits) {
        for (ferry_time &bit : bits) {
            bit = bit_cycles.at(bit);
        }
        return bits;
    };
    EXPECT_THAT(of({1, 2, 3, 5, 6, 7, 9, 10, 11}), Each(16));
    EXPECT_THAT(of({4, 8, 16}), Each(Between(26, 36)));
    EXPECT_THAT(of({13, 14, 15, 17, 18, 19}), Each(Between(19, 21)));
}

TEST_F(QlTiming, TheFirstBitOfAReply) {
    auto cycles = [&](const char *command, size_t digits) {
        Ask(command, digits);
        return bit_cycles[0];
    };
    EXPECT_EQ(cycles("8", 1), 49U);
    EXPECT_EQ(cycles("1", 2), 58U);
    EXPECT_EQ(cycles("9 3", 2), 67U);
    EXPECT_EQ(cycles("E", 4), 192U);
}

// QL-12
TEST_F(QlTiming, AResetIsDeafForAbout610Cycles) {
    auto answers_after = [&](ferry_time cycles) {
        PowerOn({});
        Send("0");
        ferry_ql_ipc_write8(&ipc, now + cycles, FERRY_QL_IPC_WRITE, FERRY_QL_IPC_WRITE_ZERO);
        return !(ferry_ql_ipc_poll(&ipc, now + kFrame) & FERRY_QL_IPC_STATUS_BUSY);
    };
    EXPECT_FALSE(answers_after(604));
    EXPECT_TRUE(answers_after(615));
}

class QlKeyTiming : public QlGuest {
protected:
    // Asks a copy, since asking stops the scans. Its bits are instant, so the answer is as of `at`.
    std::string StatusAt(double milliseconds) {
        ferry_ql_ipc asked = ipc;
        ferry_time pressed = now;
        now += std::llround(milliseconds * kCyclesInAMillisecond);
        std::string status = Ask("1", 2);
        ipc = asked;
        now = pressed;
        return status;
    }

    void PowerOnInstant(ferry_time idle) {
        ferry_ql_ipc_config config{};
        config.bit_time = FERRY_QL_IPC_BIT_TIME_INSTANT;
        PowerOn(config, idle);
    }
};

// QL-21
TEST_F(QlKeyTiming, AKeyIsBufferedAndThenHeld) {
    for (ferry_time phase = 0; phase < kLongerThanAScan; phase++) {
        PowerOnInstant(phase);
        SetKey(FERRY_QL_IPC_KEY_A, true, 0);
        ASSERT_EQ(StatusAt(2.65), "40") << phase;
        ASSERT_EQ(StatusAt(3.15), "41") << phase;
        ASSERT_EQ(StatusAt(3.65), "49") << phase;
    }
}

// QL-31: one measurement, so it need only lie within a scan of ferry's.
TEST_F(QlKeyTiming, TheHighestPitchDelaysAKeyToAbout34Milliseconds) {
    PowerOnInstant(0);
    Send("A 01 01 00 00 00 00 00 00");
    now += kFrame;
    SetKey(FERRY_QL_IPC_KEY_A, true, 0);
    EXPECT_EQ(StatusAt(31), "42");
    EXPECT_EQ(StatusAt(37), "43");
}

TEST_F(QlTiming, TheHighestPitchDelaysAFirstBit) {
    Send("A 01 01 00 00 00 00 00 00");
    ferry_time longest = 0;
    for (ferry_time pause = 0; pause < 4000; pause += 20) {
        now += pause;
        Send("1 FF");
        longest = std::max(longest, bit_cycles[0]);
    }
    EXPECT_THAT(Milliseconds(longest), Between(5, 5.65));
}

// QL-24
TEST_F(QlTiming, CtrlAlt7HaltsFor179Milliseconds) {
    SetKey(FERRY_QL_IPC_KEY_CTRL, true);
    SetKey(FERRY_QL_IPC_KEY_ALT, true);
    SetKey(FERRY_QL_IPC_KEY_7, true, 0);
    WaitUntil([&] { return ferry_ql_ipc_ipl(&ipc) == 5; });
    ferry_time halted = now;
    WaitUntil([&] { return ferry_ql_ipc_ipl(&ipc) == 0; });
    EXPECT_NEAR(Milliseconds(now - halted), 179, 0.5);
}

// QL-26
TEST_F(QlTiming, ASoundBeginsWithin11Milliseconds) {
    for (ferry_time phase = 0; phase < kFrame; phase += 330) {
        PowerOn({}, phase);
        Send(kBeep);
        ferry_time sent = now;
        ASSERT_LE(Milliseconds(Edges(1).at(0).time - sent), 11) << phase;
    }
}

// QL-27
TEST_F(QlTiming, Pitches) {
    const struct {
        const char *command;
        double hertz;
    } sounds[] = {
        {"A 01 01 00 00 88 13 00 00", 1093},  {"A 0B 0B 00 00 88 13 00 00", 559},
        {"A 33 33 00 00 88 13 00 00", 189},   {"A 65 65 00 00 88 13 00 00", 103.7},
        {"A 01 01 00 00 00 00 00 00", 1308},  {"A 0B 0B 00 00 00 00 00 00", 611},
        {"A 65 65 00 00 00 00 00 00", 105.4}, {"A 01 01 FF 7F 00 00 00 00", 2230},
        {"A 0B 0B FF 7F 00 00 00 00", 757},   {"A 65 65 FF 7F 00 00 00 00", 109.0},
    };
    for (const auto &sound : sounds) {
        PowerOn({});
        Send(sound.command);
        auto edges = Edges(2);
        EXPECT_NEAR(1000 / Milliseconds(edges.at(2).time - edges[0].time), sound.hertz,
                    sound.hertz * 0.005)
            << sound.command;
    }
}

// QL-28
TEST_F(QlTiming, TheUnitOfDuration) {
    const struct {
        std::string pitch;
        double microseconds;
    } units[] = {{"01", 65}, {"0B", 53}, {"33", 46}, {"FF", 44}};
    for (const auto &unit : units) {
        PowerOn({});
        Send("A" + unit.pitch + unit.pitch + "0000 30 75 0000");
        ferry_time begun = Edges(1).at(0).time;
        WaitUntil([&] { return ferry_ql_ipc_advance(&ipc, now) == FERRY_NEVER; });
        EXPECT_NEAR(1000 * Milliseconds(now - begun) / 30000, unit.microseconds, 0.5) << unit.pitch;
    }
}

TEST_F(QlTiming, Beep5000Makes296EdgesIn264Milliseconds) {
    Send(kBeep);
    auto edges = Edges(20);
    ASSERT_EQ(edges.size(), 296U);
    EXPECT_NEAR(Milliseconds(edges.back().time - edges[0].time), 264, 0.9) << "a half period";
}

TEST_F(QlTiming, TheLongestDurationCanBeMissed) {
    Send("A 65 65 00 00 FF FF 00 00");
    now += 400 * kFrame;
    EXPECT_EQ(Ask("1", 2), "42");
}

} // namespace
