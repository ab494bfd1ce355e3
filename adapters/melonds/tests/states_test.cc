// Savestates: stock melonDS's, those of release 1.0.0, and those that must be refused.
#include "adapters/melonds/state_file.hh"
#include "adapters/melonds/tests/driven.hh"
#include "adapters/melonds/tests/fixtures.hh"

#include <NDSCart/CartRetail.h>

#include <set>

namespace ferry {
namespace {

using guests::report_of;
using melonDS::NDS;
using testing::HasSubstr;

constexpr size_t section_header = 16;

// Where a section's contents start.
size_t offset_of(Bytes &state, const std::string &tag) {
    melonDS::Savestate file(state.data(), static_cast<uint32_t>(state.size()), false);
    return static_cast<size_t>(detail::StateFile(file)[tag].bytes - state.data());
}

uint32_t get32(const Bytes &state, size_t offset) {
    uint32_t word;
    std::memcpy(&word, &state.at(offset), sizeof word);
    return word;
}

void put32(Bytes &state, size_t offset, size_t word) {
    std::memcpy(&state.at(offset), &word, 4);
}

// Keeps `size` bytes of a section, header included.
void cut_section(Bytes &state, const std::string &tag, size_t size) {
    size_t start = offset_of(state, tag) - section_header;
    auto at = [&](size_t offset) { return state.begin() + static_cast<ptrdiff_t>(start + offset); };
    uint32_t old_size = get32(state, start + 4);
    put32(state, start + 4, size);
    state.erase(at(size), at(old_size));
    put32(state, 8, state.size());
}

void expect_progress(Session &session) {
    uint32_t before = report_of(session).rounds;
    session.run_frames(2);
    EXPECT_GT(report_of(session).rounds, before);
    EXPECT_EQ(report_of(session).wrong, 0U);
}

bool is_transferring(NDS &console) {
    return (console.ARM9Read32(FERRY_NDS_CARD_ROMCTRL) |
            console.ARM7Read32(FERRY_NDS_CARD_ROMCTRL)) &
           FERRY_NDS_CARD_ROMCTRL_BUSY;
}

TEST(StockStates, TakenDuringTransfersLoadWithEachChoiceOfDevices) {
    Session stock(make_console(stock_devices, false), guests::transfers_rom());
    std::vector<Session> adapted;
    adapted.emplace_back(make_console(both_devices, has_jit), guests::transfers_rom());
    for (const MelonDSOptions &devices : {ipc_only, card_only, both_devices}) {
        adapted.emplace_back(make_console(devices, false), guests::transfers_rom());
    }
    int transferring = 0;
    for (int frame = 0; frame < 200 && transferring < 12; frame++) {
        SCOPED_TRACE(frame);
        stock.run_frames(1);
        if (!is_transferring(stock.console()) && frame > 1) {
            continue;
        }
        transferring += is_transferring(stock.console());
        Bytes state = stock.save_state();
        for (Session &session : adapted) {
            session.load_state(state);
            expect_progress(session);
        }
    }
    EXPECT_EQ(transferring, 12);
}

TEST(StockStates, KeepTheIpcBlockAndRaiseNothing) {
    Session stock(make_console(stock_devices, false), guests::frames_rom());
    NDS &before = stock.console();
    before.ARM9Write16(FERRY_NDS_IPC_CNT, 0x8404);
    before.ARM7Write16(FERRY_NDS_IPC_CNT, 0x8400);
    before.ARM9Write16(FERRY_NDS_IPC_SYNC, 0x4500);
    before.ARM7Write16(FERRY_NDS_IPC_SYNC, 0x0A00);
    before.ARM7Write32(FERRY_NDS_IPC_SEND, 0x77);
    before.ARM9Read32(FERRY_NDS_IPC_RECV);
    for (uint32_t word = 1; word <= 17; word++) { // one too many
        before.ARM9Write32(FERRY_NDS_IPC_SEND, word);
    }
    before.ARM7Read32(FERRY_NDS_IPC_RECV);
    before.IF[0] = before.IF[1] = 0;

    Session session(make_console(both_devices, false), guests::frames_rom());
    session.load_state(stock.save_state());
    NDS &after = session.console();
    for (uint32_t address : {FERRY_NDS_IPC_SYNC, FERRY_NDS_IPC_CNT}) {
        after.ARM9Write8(FERRY_NDS_IPC_SYNC, 0); // delivers any request that was left over
        EXPECT_EQ(after.ARM9Read16(address), before.ARM9Read16(address));
        EXPECT_EQ(after.ARM7Read16(address), before.ARM7Read16(address));
    }
    EXPECT_EQ(after.IF[0] | after.IF[1], 0U);
    EXPECT_EQ(after.ARM9Read32(FERRY_NDS_IPC_RECV), 0x77U); // IPC-16
    for (uint32_t word = 2; word <= 16; word++) {
        EXPECT_EQ(after.ARM7Read32(FERRY_NDS_IPC_RECV), word);
    }
    EXPECT_EQ(after.IF[0], FERRY_NDS_IPC_IRQ_SEND_EMPTY);
}

// A stock console is stopped at a chosen point, and an adapted one goes on from its state.
class Handover : public testing::Test {
protected:
    struct Listener : melonDS::NDSCart::CartRetail {
        using CartRetail::CartRetail;
        void ROMCommandTransmit(uint32_t word) override { words->push_back(word); }
        std::vector<uint32_t> *words = nullptr;
    };

    void SetUp() override {
        const Bytes rom = [] {
            Bytes padded = guests::transfers_rom();
            padded.resize(0x10000);
            return padded;
        }();
        for (Session *session : {&stock_session, &adapted_session}) {
            auto cart = std::make_unique<Listener>(rom.data(), rom.size(), 0xC2, false,
                                                   melonDS::ROMListEntry{}, nullptr, 0, nullptr);
            cart->words = &written;
            session->console().SetNDSCart(std::move(cart));
        }
    }

    void start(uint32_t romctrl) {
        stock_session.restart();
        stock.take_over();
        stock.wait(5000);
        stock.ARM9Write16(FERRY_NDS_CARD_AUXSPICNT, 0xC000);
        stock.ARM9Write32(FERRY_NDS_CARD_COMMAND, 0x800000B7);
        stock.ARM9Write32(FERRY_NDS_CARD_ROMCTRL, romctrl);
    }

    void hand_over() { adapted_session.load_state(stock_session.save_state()); }

    // The cycles until ROMCTRL shows DRQ or the end.
    template <typename Console> static uint32_t await(Console &console) {
        uint32_t cycles = 0;
        for (; cycles < 2000 && (console.ARM9Read32(FERRY_NDS_CARD_ROMCTRL) & 0x80800000) ==
                                    FERRY_NDS_CARD_ROMCTRL_BUSY;
             cycles++) {
            console.wait(1);
        }
        return cycles;
    }

    void expect_the_end() {
        EXPECT_EQ(adapted.ARM9Read32(FERRY_NDS_CARD_ROMCTRL) & FERRY_NDS_CARD_ROMCTRL_BUSY, 0U);
        EXPECT_EQ(adapted.IF[0] & FERRY_NDS_CARD_IRQ_DONE, FERRY_NDS_CARD_IRQ_DONE);
    }

    std::vector<uint32_t> written;
    Session stock_session{std::make_unique<Driven<NDS>>(), guests::transfers_rom()};
    Session adapted_session{std::make_unique<Driven<MelonDS>>(), guests::transfers_rom()};
    Driven<NDS> &stock = static_cast<Driven<NDS> &>(stock_session.console());
    Driven<MelonDS> &adapted = static_cast<Driven<MelonDS> &>(adapted_session.console());
};

TEST_F(Handover, AReadGoesOnWithTheSameWordsAndItsNextOneOnTime) {
    constexpr uint32_t words = 0x100;
    for (uint32_t taken : {0U, 1U, 127U, 128U, 254U, 255U}) {
        for (uint32_t pause : {7U, 27U, 500U}) { // in which no word comes, or one, or two
            SCOPED_TRACE(testing::Message() << taken << " words, then " << pause << " cycles");
            start(0xA2586000);
            for (uint32_t i = 0; i < taken; i++) {
                await(stock);
                stock.ARM9Read32(FERRY_NDS_CARD_DATA);
            }
            stock.wait(pause);
            hand_over();
            EXPECT_EQ(await(adapted), await(stock));
            for (uint32_t i = taken; i < words; i++) {
                await(adapted);
                await(stock);
                ASSERT_EQ(adapted.IF[0] & FERRY_NDS_CARD_IRQ_DONE, 0U);
                ASSERT_EQ(adapted.ARM9Read32(FERRY_NDS_CARD_DATA),
                          stock.ARM9Read32(FERRY_NDS_CARD_DATA));
            }
            expect_the_end();
        }
    }
}

TEST_F(Handover, AnEmptyTransferEndsOnTime) {
    start(0xA0586100);
    stock.wait(300);
    hand_over();
    uint32_t left = await(stock);
    adapted.wait(left - 1);
    EXPECT_EQ(adapted.IF[0] & FERRY_NDS_CARD_IRQ_DONE, 0U);
    adapted.wait(1);
    EXPECT_EQ(adapted.IF[0] & FERRY_NDS_CARD_IRQ_DONE, FERRY_NDS_CARD_IRQ_DONE);
}

TEST_F(Handover, AWriteGivesTheCartridgeEachWordOnce) {
    std::vector<uint32_t> words;
    for (uint32_t i = 0; i < 0x80; i++) {
        words.push_back(0x1000 + i);
    }
    for (uint32_t given : {0U, 1U, 60U, 128U}) {
        for (uint32_t pause : {1U, 25U}) {
            SCOPED_TRACE(testing::Message() << given << " words, then " << pause << " cycles");
            written.clear();
            start(0xE1586000);
            for (uint32_t i = 0; i < given; i++) {
                await(stock);
                stock.ARM9Write32(FERRY_NDS_CARD_DATA, words[i]);
            }
            stock.wait(pause);
            hand_over();
            for (uint32_t i = given; i < words.size(); i++) {
                await(adapted);
                adapted.ARM9Write32(FERRY_NDS_CARD_DATA, words[i]);
            }
            await(adapted);
            EXPECT_EQ(written, words);
            expect_the_end();
        }
    }
}

TEST_F(Handover, AnSpiByteEndsOnTime) {
    start(0x20000000);
    stock.ARM9Write32(FERRY_NDS_CARD_AUXSPICNT, 0x0005A042);
    stock.wait(100);
    hand_over();
    for (uint32_t cycle = 0; cycle < 200; cycle++) {
        ASSERT_EQ(adapted.ARM9Read32(FERRY_NDS_CARD_AUXSPICNT),
                  stock.ARM9Read32(FERRY_NDS_CARD_AUXSPICNT));
        adapted.wait(1);
        stock.wait(1);
    }
}

// Release 1.0.0 wrote no padding, no section for the chip, and version 1 of the card's format,
// which for a host's cartridge differs only in its number.
Bytes as_first_release(Bytes state) {
    cut_section(state, "FSAV", 0);
    for (const std::string tag : {"FIPC", "FCRD"}) {
        cut_section(state, tag, section_header + 4 + get32(state, offset_of(state, tag)));
    }
    state.at(offset_of(state, "FCRD") + 12) = 1;
    return state;
}

TEST(OwnStates, ThoseOfTheFirstReleaseResumeExactlyWithOrWithoutLoadState) {
    Session first(make_console(both_devices, false), guests::transfers_rom());
    Session second(make_console(both_devices, false), guests::transfers_rom());
    for (int frame = 0; frame < 6; frame++) {
        first.run_frames(1);
        Bytes state = first.save_state();
        second.load_state(state);
        const Bytes expected = second.save_state();
        second.restart();
        Bytes old = as_first_release(state);
        if (frame % 2) {
            second.load_state(old);
        } else {
            melonDS::Savestate file(old.data(), static_cast<uint32_t>(old.size()), false);
            EXPECT_TRUE(second.console().DoSavestate(&file) && !file.Error);
        }
        EXPECT_TRUE(second.save_state() == expected);
    }
}

TEST(OwnStates, QueuedWordsResumeInAFreshConsole) {
    Session first(make_console(both_devices, false), guests::frames_rom());
    first.console().ARM9Write16(FERRY_NDS_IPC_CNT, FERRY_NDS_IPC_CNT_ENABLE);
    first.console().ARM7Write16(FERRY_NDS_IPC_CNT, FERRY_NDS_IPC_CNT_ENABLE);
    for (uint32_t word : {0xAAU, 0xBBU, 0xCCU}) {
        first.console().ARM9Write32(FERRY_NDS_IPC_SEND, word);
    }
    first.console().ARM7Read32(FERRY_NDS_IPC_RECV);
    Session second(make_console(both_devices, false), guests::frames_rom());
    second.load_state(first.save_state());
    for (uint32_t word : {0xBBU, 0xCCU, 0xCCU}) {
        EXPECT_EQ(second.console().ARM7Read32(FERRY_NDS_IPC_RECV), word);
    }
    EXPECT_EQ(second.console().ARM7Read16(FERRY_NDS_IPC_CNT), 0xC101);
}

TEST(OwnStates, HaveOneLength) {
    for (const Bytes &rom : {guests::transfers_rom(), guests::saves_rom()}) {
        std::set<size_t> lengths;
        for (bool save_chip : {false, true}) {
            Session session(make_console(with_save_chip(save_chip), false), as_listed(rom, 2));
            for (int frame = 0; frame < 8; frame++) {
                lengths.insert(session.save_state().size());
                session.run_frames(1);
            }
        }
        EXPECT_EQ(lengths.size(), 1U);
    }
}

class Refusal : public testing::Test {
protected:
    void SetUp() override {
        stock_session.run_frames(2);
        session.run_frames(2);
        stock = stock_session.save_state();
        own = session.save_state();
        session.run_frames(1);
    }

    void expect_refused(const Bytes &state, const std::string &reason) {
        const Bytes before = session.save_state();
        const Bytes save = session.save();
        testing::internal::CaptureStderr();
        EXPECT_THROW(session.load_state(state), std::runtime_error) << reason;
        EXPECT_THAT(testing::internal::GetCapturedStderr(), HasSubstr(reason));
        EXPECT_TRUE(session.save_state() == before) << reason;
        EXPECT_EQ(session.save(), save);
    }

    static Bytes with(Bytes state, const std::string &tag, ptrdiff_t offset, uint32_t word) {
        put32(state, offset_of(state, tag) + static_cast<size_t>(offset), word);
        return state;
    }

    Session stock_session{make_console(stock_devices, false), as_listed(guests::saves_rom(), 2)};
    Session session{make_console(with_save_chip(true), false), as_listed(guests::saves_rom(), 2)};
    Bytes stock;
    Bytes own;
};

TEST_F(Refusal, OfDamageToTheFileChangesNothing) {
    for (const Bytes &state : {stock, own}) {
        expect_refused({state.begin(), state.end() - 1}, "cut short");
        expect_refused(with(state, "NDSG", 0, 1), "DSi");
        expect_refused(with(state, "GPUG", -12, 0), "do not fit together");
        expect_refused(with(state, "WIFI", -16, 0), "no section WIFI");
        expect_refused(with(state, "NDCS", 23, 0x200), "not the size of this game's");
        Bytes shortened = state;
        cut_section(shortened, "SPU.", 100);
        expect_refused(shortened, "section SPU. has 84 bytes");
    }
    expect_progress(session);
}

TEST_F(Refusal, OfDamageToADeviceChangesNothing) {
    for (const std::string tag : {"FIPC", "FCRD", "FSAV"}) {
        expect_refused(with(own, tag, 0, 0x10000), "cut short");
        expect_refused(with(own, tag, 4, 0), "saved state");
    }
    expect_refused(with(own, "FCRD", -16, 0), "missing");
    expect_refused(with(stock, "NDSC", 55, 0x204), "card transfer");
    constexpr ptrdiff_t first_queue = 4 + 0x1000000 + 0x8000 + 0x10000 + 54;
    expect_refused(with(stock, "NDSG", first_queue, 17), "IPC queue");
    expect_refused(with(stock, "NDSG", first_queue + 80, 16), "IPC queue");
    expect_progress(session);
}

// A GBA cartridge's section has no one size, so its damage shows only as melonDS loads it.
TEST_F(Refusal, ThatComesLatePutsTheConsoleBack) {
    const Bytes gba_rom(0x200, 1);
    session.console().SetGBACart(melonDS::GBACart::ParseROM(gba_rom.data(), 0x200));
    own = session.save_state();
    session.run_frames(1);
    session.load_state(session.save_state()); // any load brings the card's clock up to date
    constexpr ptrdiff_t save_size = 6;
    expect_refused(with(own, "GBCS", save_size, 0x1000000), "put back");
    expect_progress(session);
}

TEST(Choices, AStateLoadsWhereverItsOwnDevicesAreFerrys) {
    std::vector<Session> sessions;
    for (const auto &choice : every_choice) {
        sessions.emplace_back(make_console(choice, false), guests::transfers_rom()).run_frames(2);
    }
    for (const auto &saver : every_choice) {
        const Bytes state = sessions.at(static_cast<size_t>(&saver - every_choice)).save_state();
        for (const auto &loader : every_choice) {
            Session &second = sessions.at(static_cast<size_t>(&loader - every_choice));
            const Bytes before = second.save_state();
            if (!saver || (loader && loader->ipc >= saver->ipc && loader->card >= saver->card)) {
                second.load_state(state);
                expect_progress(second);
            } else {
                EXPECT_THROW(second.load_state(state), std::runtime_error);
                EXPECT_TRUE(second.save_state() == before);
            }
        }
    }
}

} // namespace
} // namespace ferry
