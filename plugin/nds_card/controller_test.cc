// The controller: timing, DMA, a host's cartridge, and saved states.
#include "plugin/nds_card/console_test.hh"

#include <random>
#include <string>
#include <utility>

namespace {

using testing::ElementsAre;

Words addresses(uint32_t first, size_t count) {
    return words_of(&usual_image()[first], count);
}

TEST(CardTiming, MatchesTheSixWorkedExamples) {
    const struct {
        uint32_t control;
        ferry_time first, last;
        double megabytes_a_second;
    } rows[] = {
        {0xA1000000, 60, 2600, 6.600},   {0xA1586000, 180, 2720, 6.309},
        {0xA4586000, 180, 21480, 6.391}, {0xA1416657, 8180, 10720, 1.601},
        {0xA9000000, 96, 4160, 4.125},   {0xA41808F8, 11660, 32960, 4.165},
    };
    for (const auto &row : rows) {
        SCOPED_TRACE(row.last);
        Console ds;
        ds.start(read_command(0x8000), row.control);
        EXPECT_EQ(ferry_nds_card_advance(ds.card, 0), row.first);
        EXPECT_EQ(ferry_nds_card_words_ready(ds.card, arm9, 1), row.first);
        EXPECT_EQ(ferry_nds_card_words_ready(ds.card, arm9, UINT32_MAX), row.last);
        ds.wait_for_word();
        EXPECT_EQ(ds.now, row.first);
        double bytes = 4.0 * static_cast<double>(ds.take().size());
        EXPECT_EQ(ds.now, row.last);
        EXPECT_NEAR(bytes * FERRY_NDS_CLOCK_HZ / 1e6 / static_cast<double>(ds.now),
                    row.megabytes_a_second, 0.0005);
    }
}

TEST(CardTiming, OnlyAnEmptyTransferOrAWriteNeedsAnEvent) {
    Console ds;
    ds.start(read_command(0x8000), 0xA1586000);
    EXPECT_EQ(ferry_nds_card_next_event(ds.card), FERRY_NEVER);
    ds.take();
    EXPECT_EQ(ds.irq(), FERRY_NDS_CARD_IRQ_DONE);

    ds.start(0, 0xA0180010);
    EXPECT_EQ(ferry_nds_card_next_event(ds.card), ds.now + 120);
    EXPECT_EQ(ferry_nds_card_advance(ds.card, ds.now += 120), FERRY_NEVER);
    EXPECT_EQ(ds.irq(), FERRY_NDS_CARD_IRQ_DONE);

    ds.start(0, 0xE7000000);
    ds.write(FERRY_NDS_CARD_DATA, 32, 1);
    EXPECT_EQ(ferry_nds_card_next_event(ds.card), ds.now + 40);
    ferry_nds_card_advance(ds.card, ds.now + 40);
    EXPECT_EQ(ferry_nds_card_next_event(ds.card), ds.now + 60);
}

TEST(CardTiming, AnEarlierTimeIsTakenAsTheLatest) {
    Console ds;
    ferry_nds_card_advance(ds.card, 1000);
    ds.start(read_command(0x8000), 0xA1000000);
    EXPECT_EQ(ferry_nds_card_advance(ds.card, 0), 1060U);
}

TEST(CardTiming, ATimeOutOfRangeDoesNotMoveTheClock) {
    for (ferry_time wrong : {ferry_time{1} << 63, FERRY_NEVER - 1, FERRY_NEVER}) {
        Console ds;
        ferry_nds_card_advance(ds.card, 1000);
        EXPECT_EQ(ferry_nds_card_advance(ds.card, wrong), FERRY_NEVER);
        ds.now = wrong;
        ds.start(read_command(0x8000), 0xA1000000);
        EXPECT_EQ(ds.status(), busy);
        EXPECT_EQ(ferry_nds_card_advance(ds.card, wrong), 1060U);
        EXPECT_EQ(ds.dma(128), addresses(0x8000, 128));
        EXPECT_EQ(ds.irq(), FERRY_NDS_CARD_IRQ_DONE);
        ferry_nds_card_reset(ds.card, wrong);
        ds.start(0, 0xA0000000);
        EXPECT_EQ(ferry_nds_card_advance(ds.card, wrong), 40U);
    }
}

// Sequences reduced from melonDS's bug reports; corpus/nds-card/regressions.trace has the links.
TEST(CardRegression, TheFirstWordWaitsForTheGaps) {
    Console ds;
    ds.start(read_command(0x8000), 0xA1416657);
    EXPECT_THAT(ds.take(1), ElementsAre(0x8000));
    EXPECT_EQ(ds.now, 8180U);
}

TEST(CardRegression, ASlightlyLateReaderDoesNotSlowTheBus) {
    Console ds;
    ds.start(read_command(0x8000), 0xA1586000);
    for (uint32_t word = 0; word < 128; word++) {
        ASSERT_TRUE(ds.wait_for_word());
        ds.now += 10;
        ASSERT_EQ(ds.port(), 0x8000 + 4 * word);
    }
    EXPECT_EQ(ds.now, 2720U + 10);
}

TEST(CardRegression, DmaEnabledAfterTheRequestStillRuns) {
    Console ds;
    ds.start(read_command(0x8000), 0xA1586000);
    ferry_nds_card_advance(ds.card, ds.now = 5000);
    EXPECT_TRUE(ferry_nds_card_drq(ds.card, arm9));
    EXPECT_EQ(ds.dma(200), addresses(0x8000, 128));
    EXPECT_EQ(ds.status(), 0U);
    EXPECT_EQ(ds.irq(), FERRY_NDS_CARD_IRQ_DONE);
    ds.port();
    EXPECT_EQ(ds.irq(), 0U);
}

TEST(CardRegression, MirrorsBeforeRedirecting) {
    EXPECT_THAT(Console().transfer(read_command(0x101234), 0xA7586000), ElementsAre(0x8034));
}

TEST(CardRegression, ReadingWithWrSetHangsUnlessWrIsIgnored) {
    Console ds;
    ds.start(read_command(0x8000), 0xE97F3FFF);
    EXPECT_EQ(ds.status(), busy | drq);
    for (int i = 0; i < 128; i++, ds.now += 1000) {
        ASSERT_EQ(ds.port(), 0U);
    }
    EXPECT_THAT(ds.dma(128), ElementsAre());
    EXPECT_EQ(ds.status(), busy | drq);

    ferry_nds_card_config config = with_image(usual_image());
    config.ignore_wr = true;
    EXPECT_EQ(Console(config).transfer(read_command(0x8000), 0xE97F3FFF), addresses(0x8000, 128));
}

TEST(CardRegression, OnlyTheStartingCpuRequestsDma) {
    Console ds;
    ds.start(read_command(0x8000), 0xA1586000);
    ds.wait_for_word();
    EXPECT_TRUE(ferry_nds_card_drq(ds.card, arm9));
    EXPECT_FALSE(ferry_nds_card_drq(ds.card, arm7));
    EXPECT_EQ(ferry_nds_card_words_ready(ds.card, arm7, 1), FERRY_NEVER);
}

TEST(CardDma, LeavesTheSameStateAsReadingWordByWord) {
    std::mt19937 random(1);
    auto below = [&](uint32_t bound) { return static_cast<uint32_t>(random() % bound); };
    for (int round = 0; round < 150; round++) {
        SCOPED_TRACE(round);
        ferry_nds_card_config config = with_image(usual_image());
        config.key2 = round % 3 == 0;
        Console bulk(config);
        Console single(config);
        uint64_t command = round % 10 ? read_command(below(0x200000)) : uint64_t{0xB8} << 56;
        uint32_t control = 0xA000C000 | (1 + below(3)) << 24 | (below(UINT32_MAX) & 0x1807200F);
        for (Console *ds : {&bulk, &single}) {
            ds->write(FERRY_NDS_CARD_SEED0, 32, 0x12345678);
            ds->start(command, control);
        }
        while (single.status() != 0) {
            bulk.now = single.now += below(60);
            if (below(3) == 0) {
                for (Console *ds : {&bulk, &single}) {
                    ferry_nds_card_read8(ds->card, ds->now, arm9, FERRY_NDS_CARD_DATA);
                }
            }
            uint32_t count = 1 + below(below(2) ? 3 : 200);
            ferry_nds_card_advance(bulk.card, bulk.now);
            ferry_time ready_at = ferry_nds_card_words_ready(bulk.card, arm9, count);
            ASSERT_EQ(bulk.dma(count), single.take(count));
            ASSERT_EQ(ready_at, single.now);
            ASSERT_EQ(bulk.state(), single.state());
        }
    }
}

// Counts its words up, and logs every call but those.
struct HostCartridge {
    static const ferry_nds_card_cartridge table;
    std::string log;
    uint32_t next = 0;

    static HostCartridge &of(void *context) { return *static_cast<HostCartridge *>(context); }

    ferry_nds_card_config config(const ferry_nds_card_cartridge *functions = &table) {
        ferry_nds_card_config chosen{};
        chosen.cartridge = functions;
        chosen.context = this;
        return chosen;
    }
};

const ferry_nds_card_cartridge HostCartridge::table = {
    [](void *c, const uint8_t *command) {
        of(c).log += "start:" + std::string(command, command + 8) + " ";
    },
    [](void *c) { return of(c).next++; },
    nullptr,
    [](void *c, uint32_t word) { of(c).log += "word:" + std::to_string(word) + " "; },
    [](void *c) { of(c).log += "finish "; },
    nullptr,
    [](void *c) { of(c).log += "reset "; },
    [](void *c) { of(c).log += "off "; },
    [](void *c) { of(c).log += "select "; },
    [](void *c, uint8_t byte) {
        of(c).log += std::to_string(byte) + " ";
        return static_cast<uint8_t>(~byte);
    },
    [](void *c) { of(c).log += "release "; },
};

constexpr uint64_t letters = 0x6162636465666768;

TEST(CardHostCartridge, GetsClearBytesInWireOrder) {
    HostCartridge host;
    Console ds(host.config());
    ds.write(FERRY_NDS_CARD_SEED0, 32, 0x12345678);
    ds.start(letters, 0xB158E100);
    EXPECT_THAT(ds.take(2), ElementsAre(0, 1));
    EXPECT_THAT(ds.dma(3), ElementsAre(2, 3, 4));
    EXPECT_EQ(ds.take().size(), 123U);
    EXPECT_EQ(host.next, 128U);
    ds.start(letters, 0xE7000000);
    ds.write(FERRY_NDS_CARD_DATA, 32, 77);
    ds.now += 100;
    EXPECT_THAT(ds.spi({1, 2}), ElementsAre(0xFE, 0xFD));
    EXPECT_EQ(host.log, "start:abcdefgh finish start:abcdefgh word:77 finish select 1 2 release ");
}

TEST(CardHostCartridge, HearsHowEachTransferAndSpiCommandEnds) {
    HostCartridge host;
    ferry_nds_card_config config = host.config();
    config.boot = FERRY_NDS_CARD_BOOT_COLD;
    Console ds(config);
    EXPECT_THAT(ds.transfer(letters, 0x87000000), ElementsAre(UINT32_MAX)); // held in reset
    auto interrupted_by = [&](auto interruption) {
        ds.write(FERRY_NDS_CARD_ROMCTRL, 32, 0);
        ds.write(FERRY_NDS_CARD_AUXSPICNT, 16, 0x8000);
        ds.start(letters, 0xA1000000);
        ds.spi({3}, true);
        EXPECT_EQ(std::exchange(host.log, ""), "start:abcdefgh select 3 ");
        interruption();
        return std::exchange(host.log, "");
    };
    EXPECT_EQ(interrupted_by([&] {
                  ferry_nds_card_set_owner(ds.card, ds.now, arm7);
                  ferry_nds_card_set_owner(ds.card, ds.now, arm9);
              }),
              "finish release reset ");
    EXPECT_EQ(interrupted_by([&] { ferry_nds_card_reset(ds.card, ds.now); }), "off ");
    EXPECT_EQ(interrupted_by([&] {
                  ferry_nds_card_set_inserted(ds.card, ds.now, false);
                  ferry_nds_card_set_owner(ds.card, ds.now, arm7);
                  ferry_nds_card_reset(ds.card, ds.now);
              }),
              "off ");
}

TEST(CardState, ResumesAHostsTransferWithoutCallingTheCartridge) {
    HostCartridge host;
    Console ds(host.config());
    ds.start(letters, 0xA1000000);
    ds.take(5);
    ferry_nds_card_read8(ds.card, ds.now += 500, arm9, FERRY_NDS_CARD_DATA); // fills the buffer
    HostCartridge copy{"", host.next};
    Console restored(copy.config());
    ASSERT_STREQ(restored.load(ds.state()), nullptr);
    restored.now = ds.now;
    EXPECT_EQ(copy.log, "");
    EXPECT_EQ(restored.take(), ds.take());
    EXPECT_EQ(restored.now, ds.now);
    EXPECT_EQ(copy.log, "finish ");
}

// A read, a write and an SPI write are all under way.
void make_busy(Console &ds, size_t staged) {
    ds.start(read_command(0x8000), 0xA1586000);
    ds.spi({0x06});
    Bytes write(1 + staged, 0x02);
    ds.spi(write, true);
    ferry_nds_card_read8(ds.card, ds.now, arm9, FERRY_NDS_CARD_DATA);
    ds.cpu = arm7;
    ds.start(0, 0xE1000100);
    ds.write(FERRY_NDS_CARD_DATA, 32, 1);
    ds.cpu = arm9;
}

TEST(CardState, TheLargestFitsTheStatedSize) {
    ferry_nds_card_config config = with_image(usual_image());
    config.save_chip = FERRY_NDS_CARD_SAVE_FRAM_32K;
    Console ds(config);
    make_busy(ds, 0x9000);
    size_t size = ferry_nds_card_save(ds.card, nullptr, 0);
    EXPECT_GT(size, 0x8000U);
    EXPECT_LE(size + 16, FERRY_NDS_CARD_STATE_SIZE); // the ARM7 could be reading instead
}

TEST(CardState, DamageIsRefusedWithNoChangeOrIsSafeToRun) {
    ferry_nds_card_config config = with_image(usual_image());
    config.save_chip = FERRY_NDS_CARD_SAVE_EEPROM_512;
    Console ds(config);
    make_busy(ds, 5);
    const Bytes good = ds.state();
    for (Bytes cut = good; !cut.empty();) {
        cut.pop_back();
        ASSERT_NE(ds.load(cut), nullptr);
    }
    size_t accepted = 0;
    for (size_t bit = 0; bit < 8 * good.size(); bit++) {
        SCOPED_TRACE(bit);
        Bytes damaged = good;
        damaged[bit / 8] ^= static_cast<uint8_t>(1 << bit % 8);
        ferry_nds_card_take_save_changes(ds.card);
        ASSERT_STREQ(ds.load(good), nullptr);
        if (ds.load(damaged)) {
            ASSERT_EQ(ds.state(), good);
            continue;
        }
        accepted++;
        ASSERT_EQ(ds.state(), damaged);
        ds.spi({1, 2});
        ASSERT_LE(ds.dma(FERRY_NDS_CARD_MAX_WORDS).size(), 128U);
        ferry_time next = 0;
        for (int events = 0; events < 8 && next != FERRY_NEVER; events++) {
            next = ferry_nds_card_advance(ds.card, next);
        }
        ASSERT_EQ(next, FERRY_NEVER);
        ferry_nds_card_range changed = ferry_nds_card_take_save_changes(ds.card);
        ASSERT_LE(uint64_t{changed.offset} + changed.size, ds.save.size());
    }
    EXPECT_GT(accepted, 0U);
    EXPECT_LT(accepted, 8 * good.size());
}

} // namespace
