// The options that go with a game: ferry's save chip, and ignoring WR.
#include "adapters/melonds/tests/fixtures.hh"

namespace ferry {
namespace {

using guests::report_of;
using melonDS::NDS;
using testing::HasSubstr;

// Save types of melonDS's list.
enum { eeprom_512 = 1, eeprom_8k = 2, flash_256k = 5, flash_512k = 6, flash_1m = 7, nand_8m = 8 };

// One command from the ARM7, which has the slot after a boot. Returns the last reply.
uint8_t spi(Session &session, const Bytes &bytes) {
    NDS &console = session.console();
    for (const uint8_t &byte : bytes) {
        console.ARM7Write16(FERRY_NDS_CARD_AUXSPICNT, &byte == &bytes.back() ? 0xA000 : 0xA040);
        console.ARM7Write8(FERRY_NDS_CARD_AUXSPIDATA, byte);
        console.ARM7Timestamp += 64;
    }
    return console.ARM7Read8(FERRY_NDS_CARD_AUXSPIDATA);
}

Session game(bool save_chip, const Bytes &rom) {
    return {make_console(with_save_chip(save_chip), false), rom};
}

// melonDS's EEPROM writes on past the end of a page (CARD-64).
bool wraps_pages(Session &session) {
    spi(session, {0x06});
    spi(session, {0x02, 0x00, 0x1F, 0xAA, 0xBB});
    return session.save().at(0) == 0xBB;
}

TEST(SaveChip, IsFerrysOnlyIfAskedForAndListed) {
    Session listed = game(true, as_listed(guests::frames_rom(), eeprom_8k));
    Session not_asked = game(false, as_listed(guests::frames_rom(), eeprom_8k));
    Session guessed = game(true, guests::frames_rom());
    EXPECT_TRUE(wraps_pages(listed));
    EXPECT_FALSE(wraps_pages(not_asked));
    EXPECT_FALSE(wraps_pages(guessed));
    EXPECT_FALSE(MelonDSOptions{}.save_chip);
}

TEST(SaveChip, IsTheListedOneAndNeverNand) {
    for (auto [type, id] : {std::pair{flash_256k, 0x12}, std::pair{flash_512k, 0x13},
                            std::pair{flash_1m, 0x14}, std::pair{nand_8m, 0xFF}}) {
        Session session = game(true, as_listed(guests::frames_rom(), static_cast<uint32_t>(type)));
        EXPECT_EQ(spi(session, {0x9F, 0, 0, 0}), id);
    }
}

TEST(SaveChip, SitsBehindAnInfraredCardsController) {
    Session session = game(true, as_listed(guests::frames_rom(), flash_512k, true));
    EXPECT_EQ(spi(session, {0x08, 0}), 0xAA);
    EXPECT_EQ(spi(session, {0x00, 0x9F, 0, 0, 0}), 0x13);
    spi(session, {0x00, 0x06});
    spi(session, {0x00, 0x02, 0, 0, 5, 0x5A});
    EXPECT_EQ(session.save().at(5), 0x5A);
}

TEST(SaveChip, FollowsTheGameInTheSlot) {
    Session session = game(true, as_listed(guests::frames_rom(), flash_256k));
    EXPECT_EQ(spi(session, {0x9F, 0, 0, 0}), 0x12);
    const Bytes rom = as_listed(guests::frames_rom(), flash_1m);
    session.console().SetNDSCart(
        melonDS::NDSCart::ParseROM(rom.data(), static_cast<uint32_t>(rom.size())));
    EXPECT_EQ(spi(session, {0x9F, 0, 0, 0}), 0x14);
    session.console().NDSCartSlot.EjectCart();
    EXPECT_EQ(spi(session, {0x9F, 0, 0, 0}), 0xFF);
}

TEST(SaveChip, TakesOverTheStatusOfTheOtherAcrossAState) {
    for (bool save_chip : {false, true}) {
        Session first = game(save_chip, as_listed(guests::frames_rom(), eeprom_512));
        Session second = game(!save_chip, as_listed(guests::frames_rom(), eeprom_512));
        spi(first, {0x06});
        spi(first, {0x01, 0x04});
        spi(first, {0x06});
        second.load_state(first.save_state());
        EXPECT_EQ(spi(second, {0x05, 0}), 0xF6);
    }
}

TEST(SaveChip, ACommandUnderWayInAnyStateEndsWellWithEitherChip) {
    for (uint32_t mode : {0U, uint32_t{GUEST_FLASH | GUEST_INFRARED}}) {
        const Bytes rom = as_listed(guests::saves_rom(), mode ? flash_512k : eeprom_8k, mode != 0);
        Session loaders[] = {game(false, rom), game(true, rom)};
        for (const auto &devices : {stock_devices, std::optional(with_save_chip(false)),
                                    std::optional(with_save_chip(true))}) {
            Session first(make_console(devices, false), rom);
            guests::set_mode(first, mode);
            int in_command = 0;
            for (int frame = 0; frame < 6; frame++) {
                first.run_frames(1);
                in_command += (first.console().ARM7Read16(FERRY_NDS_CARD_AUXSPICNT) & 0xC0) == 0xC0;
                for (Session &second : loaders) {
                    second.restart();
                    second.load_state(first.save_state());
                    second.run_frames(1);
                    uint32_t last = report_of(second).rounds - 1;
                    EXPECT_GT(last, report_of(first).rounds);
                    EXPECT_EQ(report_of(second).wrong, 0U);
                    EXPECT_EQ(second.save().at(last % 16 * 0x20), static_cast<uint8_t>(last));
                }
            }
            EXPECT_GT(in_command, 0);
        }
    }
}

class Wr : public testing::Test {
protected:
    // Returns whether the transfer is a write, which raises DRQ at once.
    bool start_with_wr(uint8_t command) {
        console.ARM7Write32(FERRY_NDS_CARD_ROMCTRL, 0);
        console.ARM7Write8(FERRY_NDS_CARD_COMMAND, command);
        console.ARM7Write32(FERRY_NDS_CARD_ROMCTRL, 0xE1000000);
        return console.ARM7Read32(FERRY_NDS_CARD_ROMCTRL) & FERRY_NDS_CARD_ROMCTRL_DRQ;
    }

    void choose(bool always, bool on_rom_reads) {
        MelonDSOptions options = console.options();
        options.ignore_wr = always;
        options.ignore_wr_on_rom_reads = on_rom_reads;
        console.set_options(options);
    }

    std::string log_of_frames(uint32_t frames) {
        testing::internal::CaptureStderr();
        session.run_frames(frames);
        return testing::internal::GetCapturedStderr();
    }

    Session session{make_console(both_devices, false), guests::frames_rom()};
    MelonDS &console = static_cast<MelonDS &>(session.console());
};

TEST_F(Wr, TheChoiceChangesWithTheNextGame) {
    choose(false, true);
    EXPECT_TRUE(start_with_wr(0xB7));
    session.restart();
    EXPECT_FALSE(start_with_wr(0xB7));
    EXPECT_TRUE(start_with_wr(0xC1));
    choose(true, false);
    console.SetNDSCart(console.EjectCart());
    EXPECT_FALSE(start_with_wr(0xC1));
    choose(false, false);
    session.restart();
    EXPECT_TRUE(start_with_wr(0xB7));
    EXPECT_EQ(console.IF[1], 0U);
    EXPECT_THROW(console.set_options(ipc_only), std::runtime_error);
}

TEST_F(Wr, AStallGetsOneLineAGame) {
    for (int game = 0; game < 2; game++) {
        session.restart();
        start_with_wr(0xB7);
        std::string log = log_of_frames(40);
        EXPECT_THAT(log, HasSubstr("ignore_wr_on_rom_reads"));
        EXPECT_EQ(std::count(log.begin(), log.end(), '\n'), 1);
        start_with_wr(0xB7);
        EXPECT_EQ(log_of_frames(40), "");
    }
}

TEST_F(Wr, ASlowWriteAndAnUnfinishedReadAreNoStalls) {
    start_with_wr(0xC1);
    for (int word = 0; word < 3; word++) {
        EXPECT_EQ(log_of_frames(20), "");
        console.ARM7Write32(FERRY_NDS_CARD_DATA, 0);
    }
    choose(false, true);
    session.restart();
    start_with_wr(0xB7);
    session.run_frames(1);
    EXPECT_TRUE(console.ARM7Read32(FERRY_NDS_CARD_ROMCTRL) & FERRY_NDS_CARD_ROMCTRL_DRQ);
    EXPECT_EQ(log_of_frames(40), "");
}

} // namespace
} // namespace ferry
