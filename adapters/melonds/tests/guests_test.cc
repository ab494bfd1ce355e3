// The guest programs, with the interpreter and with the JIT.
#include "adapters/melonds/tests/fixtures.hh"

namespace ferry {

struct MelonDSTestAccess {
    static void take_dma_the_long_way(melonDS::NDS &console) {
        static_cast<MelonDS &>(console).shortens_dma_ = false;
    }
};

namespace {

using guests::report_of;

class Guest : public testing::TestWithParam<bool> {
protected:
    void SetUp() override {
        if (jit && !has_jit) {
            GTEST_SKIP() << "this melonDS was built without the JIT";
        }
    }

    Session boot(const Bytes &rom = guests::transfers_rom(), const Bytes &save = {}) const {
        return {make_console(both_devices, jit), rom, save};
    }

    static void expect_progress(Session &session) {
        uint32_t before = report_of(session).rounds;
        session.run_frames(3);
        guest_report report = report_of(session);
        EXPECT_GE(report.rounds, before + 3);
        EXPECT_EQ(report.wrong, 0U);
        for (const auto &ways : report.right) {
            EXPECT_THAT(ways, testing::Each(testing::AnyOf(report.rounds, report.rounds + 1)));
        }
    }

    const bool jit = GetParam();
};

// The stock console shows that the guest asks for nothing peculiar to ferry.
TEST_P(Guest, ReadsInEveryWayOnEachCpuWithEachChoiceOfDevices) {
    for (const auto &devices : every_choice) {
        SCOPED_TRACE(&devices - every_choice);
        Session session(make_console(devices, jit), guests::transfers_rom());
        expect_progress(session);
    }
}

TEST_P(Guest, KeepsItsSaveOverAResetAndInANewConsole) {
    Session first = boot();
    first.run_frames(1);
    EXPECT_EQ(report_of(first).boots, 1U);
    first.restart();
    expect_progress(first);
    EXPECT_EQ(report_of(first).boots, 2U);
    Bytes expected(0x2000, 0xFF);
    expected[GUEST_SAVE_OFFSET] = 0xFD;
    EXPECT_EQ(first.save(), expected);

    Session second = boot(guests::transfers_rom(), first.save());
    second.run_frames(1);
    EXPECT_EQ(report_of(second).boots, 3U);
}

TEST_P(Guest, ResumesInMidTransferInAFreshConsole) {
    Session first = boot();
    Session second = boot();
    int in_dma = 0;
    for (int frame = 0; frame < 5; frame++) {
        first.run_frames(1);
        in_dma += first.console().DMAsInMode(0, 0x05) || first.console().DMAsInMode(1, 0x12);
        second.load_state(first.save_state());
        expect_progress(second);
    }
    EXPECT_GT(in_dma, 0);
}

// As melonDS's own frontend does when its settings change.
TEST_P(Guest, SurvivesTheJitBeingSetUpAgain) {
    Session session = boot();
    for (int times = 0; times < 3; times++) {
        session.run_frames(1);
        session.console().SetJITArgs(melonDS::JITArgs{});
        expect_progress(session);
    }
}

TEST_P(Guest, DrawsTheSamePictureAsTheStockConsole) {
    Session session = boot(guests::frames_rom());
    Session stock(make_console(stock_devices, jit), guests::frames_rom());
    Bytes blank = stock.screenshot_png();
    session.run_frames(4);
    stock.run_frames(4);
    EXPECT_GE(report_of(session).rounds, 3U);
    EXPECT_EQ(session.screenshot_png(), stock.screenshot_png());
    EXPECT_NE(session.screenshot_png(), blank);
}

TEST_P(Guest, SeesTheSameAtTheSameTimesWhenDmaIsShortened) {
    for (uint32_t mode :
         {0, +GUEST_ARM9_HALTS, +GUEST_ARM9_WATCHES, GUEST_ARM9_WATCHES | GUEST_ARM7_WATCHES,
          GUEST_ARM9_WATCHES | GUEST_ARM7_SPINS}) {
        SCOPED_TRACE(mode);
        auto play = [&](bool shortened) {
            Session session = boot(guests::stream_rom());
            guests::set_mode(session, mode);
            if (!shortened) {
                MelonDSTestAccess::take_dma_the_long_way(session.console());
            }
            session.run_frames(20);
            return std::pair(report_of(session), session.console().ARM9Timestamp);
        };
        auto [report, time] = play(true);
        auto [expected, expected_time] = play(false);
        EXPECT_GT(report.rounds, 1000U);
        EXPECT_EQ(report.wrong, 0U);
        EXPECT_EQ(report.glimpses > 1000, (mode & GUEST_ARM9_WATCHES) != 0);
        EXPECT_EQ(report.seen[1] != 0, (mode & (GUEST_ARM7_WATCHES | GUEST_ARM7_SPINS)) != 0);
        EXPECT_EQ(report.rounds, expected.rounds);
        EXPECT_EQ(report.glimpses, expected.glimpses);
        EXPECT_THAT(report.seen, testing::ElementsAreArray(expected.seen));
        EXPECT_EQ(time, expected_time);
    }
}

#ifdef JIT_ENABLED
// Found by trying it, on a stock console: does an override see the ARM9's loads of the data port?
bool core_binds_data_port() {
    struct Counting : melonDS::NDS {
        using NDS::NDS;
        uint32_t ARM9IORead32(uint32_t address) override {
            loads += address == FERRY_NDS_CARD_DATA;
            return NDS::ARM9IORead32(address);
        }
        uint32_t loads = 0;
    };
    Session session(std::make_unique<Counting>(headless::console_arguments(true)),
                    guests::transfers_rom());
    session.run_frames(3);
    return static_cast<Counting &>(session.console()).loads == 0;
}

TEST(Literals, StayOnUnlessTheCoreBindsTheDataPortAndTheArm9UsesTheCard) {
    const bool binds = core_binds_data_port();
    for (uint32_t mode : {0, +GUEST_USES_CARD}) {
        Session session(make_console(both_devices, true), guests::loops_rom());
        guests::set_mode(session, mode);
        session.run_frames(2);
        EXPECT_EQ(session.console().JIT.LiteralOptimizationsEnabled(), !(binds && mode));
    }
    Session arm7_only(make_console(both_devices, true), guests::saves_rom());
    arm7_only.run_frames(2);
    EXPECT_TRUE(arm7_only.console().JIT.LiteralOptimizationsEnabled());
}
#endif

INSTANTIATE_TEST_SUITE_P(, Guest, testing::Bool(),
                         [](const auto &jit) { return jit.param ? "jit" : "interpreter"; });

} // namespace
} // namespace ferry
