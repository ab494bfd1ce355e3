// The adapted console, driven through its access methods while its CPUs stand still.
#include "adapters/melonds/tests/fixtures.hh"

#include <NDSCart/CartRetail.h>

#include <algorithm>
#include <functional>
#include <random>

namespace ferry {
namespace {

using melonDS::NDS;

struct Access {
    const char *name;
    ferry_nds_cpu cpu;
    uint32_t bits;
    std::function<uint32_t(NDS &, uint32_t)> read;
    std::function<void(NDS &, uint32_t, uint32_t)> write;
};

#define ACCESS(CPU, PATH, BITS)                                                                    \
    {#CPU #PATH #BITS, FERRY_NDS_##CPU, BITS, &NDS::CPU##PATH##Read##BITS,                         \
     &NDS::CPU##PATH##Write##BITS},
const Access accesses[] = {FERRY_MELONDS_EACH_ACCESS(ACCESS)};
static_assert(std::extent_v<decltype(accesses)> == 12);

std::unique_ptr<NDS> powered(const MelonDSOptions &options = {}) {
    auto console = make_console(options, false);
    console->Reset();
    return console;
}

void enable_queues(NDS &console, uint16_t more = 0) {
    console.ARM9Write16(FERRY_NDS_IPC_CNT, FERRY_NDS_IPC_CNT_ENABLE | more);
    console.ARM7Write16(FERRY_NDS_IPC_CNT, FERRY_NDS_IPC_CNT_ENABLE | more);
}

// What melonDS's own device holds.
uint32_t stock_read(NDS &console, ferry_nds_cpu cpu, uint32_t address) {
    return cpu == FERRY_NDS_ARM9 ? console.NDS::ARM9IORead16(address)
                                 : console.NDS::ARM7IORead16(address);
}

TEST(Accesses, EachMethodReachesTheChosenDevicesAndNoOthers) {
    for (const MelonDSOptions &options : {ipc_only, card_only, both_devices}) {
        auto console = powered(options);
        for (const Access &access : accesses) {
            SCOPED_TRACE(access.name);
            uint32_t lane = access.bits == 8 ? 1 : 0;
            for (auto [address, is_ferrys] : {std::pair{FERRY_NDS_IPC_SYNC, options.ipc},
                                              std::pair{FERRY_NDS_CARD_ROMCTRL, options.card}}) {
                for (uint32_t value : {0x500U, 0xA00U}) {
                    access.write(*console, address + lane, value >> 8 * lane);
                    EXPECT_EQ(access.read(*console, address + lane) << 8 * lane & 0xF00, value);
                    EXPECT_EQ(stock_read(*console, access.cpu, address) & 0xF00,
                              is_ferrys ? 0 : value);
                }
            }
        }
    }
}

TEST(Accesses, EachMethodPassesOtherAddressesOn) {
    constexpr uint32_t ime = 0x04000208;
    constexpr uint32_t dma0_source = 0x040000B0;
    auto console = powered();
    for (const Access &access : accesses) {
        SCOPED_TRACE(access.name);
        for (uint32_t value : {1U, 0U}) {
            access.write(*console, ime, value);
            EXPECT_EQ(console->IME[access.cpu], value);
            EXPECT_EQ(access.read(*console, ime), value);
        }
    }
    for (uint32_t address : {0x02000000U, 0x023FFFFCU, dma0_source}) {
        console->ARM9Write32(address, 0x02345678);
        console->ARM7Write32(address, 0x02345678);
        EXPECT_EQ(console->ARM9Read32(address), 0x02345678U);
        EXPECT_EQ(console->ARM7Read32(address), 0x02345678U);
    }
}

TEST(Accesses, MemoryReadsAsOnTheStockConsole) {
    constexpr uint32_t wramcnt = 0x04000247;
    auto console = powered();
    std::mt19937 random(1);
    std::generate_n(console->MainRAM, console->MainRAMMask + 1, std::ref(random));
    std::generate_n(console->SharedWRAM, console->SharedWRAMSize, std::ref(random));
    std::generate_n(console->ARM7WRAM, console->ARM7WRAMSize, std::ref(random));
    for (uint32_t i = 0; i < 4000; i++) {
        console->ARM9Write8(wramcnt, i / 1000);
        uint32_t address = 0x01800000 + random() % 0x02800000;
#define EXPECT_AS_STOCK(CPU, PATH, BITS)                                                           \
    ASSERT_EQ(console->CPU##Read##BITS(address), console->NDS::CPU##Read##BITS(address)) << address;
        FERRY_MELONDS_EACH_WIDTH(EXPECT_AS_STOCK, ARM9, )
        FERRY_MELONDS_EACH_WIDTH(EXPECT_AS_STOCK, ARM7, )
    }
}

TEST(Accesses, AMisalignedAddressIsAlignedDown) {
    auto console = powered();
    enable_queues(*console);
    console->ARM9Write32(FERRY_NDS_IPC_SEND + 3, 0x11223344);
    EXPECT_EQ(console->ARM7Read32(FERRY_NDS_IPC_RECV + 2), 0x11223344U);
    EXPECT_EQ(console->ARM7Read16(FERRY_NDS_IPC_CNT + 1), 0x8101);
}

TEST(Ipc, EachInterruptReachesItsCpuOnce) {
    auto console = powered();
    for (uint32_t sender : {0U, 1U}) {
        uint32_t reader = 1 - sender;
        const Access &sending = accesses[6 * sender + 2];
        const Access &reading = accesses[6 * reader + 2];
        const melonDS::ARM *cores[] = {&console->ARM9, &console->ARM7};
        auto expect_only = [&](uint32_t cpu, uint32_t irq) {
            EXPECT_EQ(console->IF[cpu], irq);
            EXPECT_EQ(console->IF[1 - cpu], 0U);
            EXPECT_EQ(cores[cpu]->IRQ != 0, irq != 0);
            accesses[6 * cpu + 2].write(*console, 0x04000214, irq);
        };
        console->Reset();
        console->IME[0] = console->IME[1] = 1;
        console->IE[0] = console->IE[1] = UINT32_MAX;
        reading.write(*console, FERRY_NDS_IPC_SYNC, FERRY_NDS_IPC_SYNC_IRQ_ENABLE);
        sending.write(*console, FERRY_NDS_IPC_SYNC, FERRY_NDS_IPC_SYNC_REQUEST);
        expect_only(reader, FERRY_NDS_IPC_IRQ_SYNC);
        reading.write(*console, FERRY_NDS_IPC_CNT, 0x8400);
        sending.write(*console, FERRY_NDS_IPC_CNT, 0x8004);
        expect_only(sender, FERRY_NDS_IPC_IRQ_SEND_EMPTY);
        sending.write(*console, FERRY_NDS_IPC_SEND, 1);
        expect_only(reader, FERRY_NDS_IPC_IRQ_RECV_READY);
        sending.write(*console, FERRY_NDS_IPC_SEND, 2);
        reading.read(*console, FERRY_NDS_IPC_RECV);
        expect_only(reader, 0);
        reading.read(*console, FERRY_NDS_IPC_RECV);
        expect_only(sender, FERRY_NDS_IPC_IRQ_SEND_EMPTY);
    }
}

TEST(Ipc, AMaskedInterruptIsLatchedButNotTaken) {
    auto console = powered();
    for (auto [ime, ie] :
         {std::pair{0U, UINT32_MAX}, std::pair{1U, ~FERRY_NDS_IPC_IRQ_RECV_READY}}) {
        console->Reset();
        console->IME[1] = ime;
        console->IE[1] = ie;
        enable_queues(*console, FERRY_NDS_IPC_CNT_RECV_IRQ_ENABLE);
        console->ARM9Write32(FERRY_NDS_IPC_SEND, 1);
        EXPECT_EQ(console->IF[1], FERRY_NDS_IPC_IRQ_RECV_READY);
        EXPECT_FALSE(console->ARM7.IRQ);
    }
}

TEST(Options, ReachTheDevices) {
    auto console = powered({true, true, FERRY_NDS_IPC_DISABLED_READ_LAST, true});
    console->ARM9Write16(FERRY_NDS_IPC_CNT, FERRY_NDS_IPC_CNT_ENABLE);
    console->ARM9Write32(FERRY_NDS_IPC_SEND, 7);
    EXPECT_EQ(console->ARM7Read32(FERRY_NDS_IPC_RECV), 0U);
    console->ARM9Write16(FERRY_NDS_CARD_AUXSPICNT, FERRY_NDS_CARD_AUXSPICNT_ENABLE);
    console->ARM9Write32(FERRY_NDS_CARD_ROMCTRL, 0xE1000000); // a write would raise DRQ at once
    EXPECT_EQ(console->ARM9Read32(FERRY_NDS_CARD_ROMCTRL), 0xE1000000);
}

TEST(Reset, ClearsBothDevices) {
    auto console = powered();
    enable_queues(*console);
    console->ARM9Write32(FERRY_NDS_IPC_SEND, 1);
    console->ARM7Write32(FERRY_NDS_CARD_ROMCTRL, FERRY_NDS_CARD_ROMCTRL_RELEASE_RESET);
    console->Reset();
    EXPECT_EQ(console->ARM7Read16(FERRY_NDS_IPC_CNT), 0x0101);
    EXPECT_EQ(console->ARM7Read32(FERRY_NDS_CARD_ROMCTRL), 0U);
}

class Card : public testing::Test {
protected:
    void pass(uint32_t cycles) { console.ARM9Timestamp += cycles << console.ARM9ClockShift; }

    // The first word of the reply to a one-byte command from the ARM9.
    uint32_t ask(uint8_t command) {
        console.ARM9Write16(FERRY_NDS_CARD_AUXSPICNT, FERRY_NDS_CARD_AUXSPICNT_ENABLE);
        console.ARM9Write8(FERRY_NDS_CARD_COMMAND, command);
        console.ARM9Write32(FERRY_NDS_CARD_ROMCTRL, 0xA7000000);
        pass(60);
        return console.ARM9Read32(FERRY_NDS_CARD_DATA);
    }

    static constexpr uint8_t raw_id = 0x90;
    static constexpr uint8_t main_id = 0xB8;
    Session session{make_console(both_devices, false), guests::frames_rom()};
    NDS &console = session.console();
    const uint32_t id = console.GetNDSCart()->ID();
};

TEST_F(Card, ADirectBootLeavesWhatMelonDSLeaves) {
    for (const Access &access : {accesses[2], accesses[8]}) {
        EXPECT_EQ(access.read(console, FERRY_NDS_CARD_AUXSPICNT),
                  console.NDSCartSlot.ReadSPICnt(access.cpu));
        EXPECT_EQ(access.read(console, FERRY_NDS_CARD_ROMCTRL),
                  console.NDSCartSlot.ReadROMCnt(access.cpu));
    }
    EXPECT_EQ(ask(main_id), UINT32_MAX); // the ARM7 has the slot
    console.ARM9IOWrite16(exmemcnt, 0);
    EXPECT_EQ(ask(main_id), id);
}

TEST_F(Card, AReadOfTheRomWrapsInItsPageAtAnyAlignment) {
    const uint8_t *page = console.GetNDSCart()->GetROM() + 0x8000;
    console.ARM9Write16(exmemcnt, 0);
    for (uint32_t start : {0xFF8U, 0xFFDU}) {
        console.ARM9Write32(FERRY_NDS_CARD_COMMAND, 0x8F0000B7);
        console.ARM9Write8(FERRY_NDS_CARD_COMMAND + 4, static_cast<uint8_t>(start));
        console.ARM9Write32(FERRY_NDS_CARD_ROMCTRL, 0xA1000000);
        for (uint32_t offset = start; offset < start + 0x200; offset += 4) {
            pass(60);
            uint32_t word = console.ARM9Read32(FERRY_NDS_CARD_DATA);
            for (uint32_t i = 0; i < 4; i++) {
                ASSERT_EQ(word >> 8 * i & 0xFF, page[(offset + i) % 0x1000]) << offset;
            }
        }
    }
}

TEST_F(Card, AColdBootFindsTheCardInRawMode) {
    console.Reset();
    EXPECT_EQ(ask(raw_id), id);
    EXPECT_EQ(ask(main_id), 0U);
}

TEST_F(Card, PassingTheSlotToACpuThatHoldsResetResetsTheCard) { // CARD-12
    constexpr uint8_t enter_key1_mode = 0x3C;
    constexpr uint8_t raw_dummy = 0x9F;
    console.Reset();
    ask(enter_key1_mode);
    EXPECT_NE(ask(raw_dummy), UINT32_MAX);
    console.ARM9Write16(exmemcnt, 0x800);
    console.ARM9Write16(exmemcnt, 0);
    EXPECT_EQ(ask(raw_dummy), UINT32_MAX);
    EXPECT_EQ(ask(raw_id), id);
}

TEST_F(Card, RemovalInMidTransferInterruptsBothCpusAndReadsOnes) {
    console.ARM9Write16(exmemcnt, 0);
    console.ARM9Write8(FERRY_NDS_CARD_COMMAND, main_id);
    console.ARM9Write32(FERRY_NDS_CARD_ROMCTRL, 0xA1000000);
    pass(60);
    EXPECT_EQ(console.ARM9Read32(FERRY_NDS_CARD_DATA), id);
    auto cart = console.EjectCart();
    EXPECT_EQ(console.IF[0], FERRY_NDS_CARD_IRQ_REMOVED);
    EXPECT_EQ(console.IF[1], FERRY_NDS_CARD_IRQ_REMOVED);
    pass(60);
    EXPECT_EQ(console.ARM9Read32(FERRY_NDS_CARD_DATA), UINT32_MAX);
    console.ARM9Write32(FERRY_NDS_CARD_ROMCTRL, 0);
    console.SetNDSCart(std::move(cart));
    EXPECT_EQ(ask(raw_id), id);
}

TEST_F(Card, APollThatSeesTheEndAlsoSeesTheInterrupt) {
    console.ARM9Write16(FERRY_NDS_CARD_AUXSPICNT, 0xC000);
    console.ARM9Write32(FERRY_NDS_CARD_ROMCTRL, 0xA0000000);
    pass(40);
    EXPECT_EQ(console.ARM9Read32(FERRY_NDS_CARD_ROMCTRL), 0x20000000U);
    EXPECT_EQ(console.IF[0], FERRY_NDS_CARD_IRQ_DONE);
}

TEST_F(Card, DmaFeedsAWriteTransferToTheCartridge) {
    struct Listener : melonDS::NDSCart::CartRetail {
        using CartRetail::CartRetail;
        void ROMCommandTransmit(uint32_t word) override { words.push_back(word); }
        std::vector<uint32_t> words;
    };
    const Bytes blank(0x20000);
    console.SetNDSCart(std::make_unique<Listener>(blank.data(), blank.size(), id, false,
                                                  melonDS::ROMListEntry{}, nullptr, 0, nullptr));
    std::vector<uint32_t> words;
    for (uint32_t i = 0; i < 0x80; i++) {
        console.ARM7Write32(0x02300000 + 4 * i, words.emplace_back(i * 0x01020304));
    }
    console.ARM7Write32(0x040000B0, 0x02300000);
    console.ARM7Write32(0x040000B4, FERRY_NDS_CARD_DATA);
    console.ARM7Write32(0x040000B8, 0xA6400001);
    console.ARM7Write16(FERRY_NDS_CARD_AUXSPICNT, 0xC000);
    console.ARM7Write32(FERRY_NDS_CARD_ROMCTRL, 0xE1000000);
    session.run_frames(1);
    EXPECT_EQ(static_cast<Listener *>(console.GetNDSCart())->words, words);
    EXPECT_TRUE(console.IF[1] & FERRY_NDS_CARD_IRQ_DONE);
}

} // namespace
} // namespace ferry
